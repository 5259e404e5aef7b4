// The tables of ETC and EAC, and the lists that steer their searches. table_values.h fills them.
#ifndef KILN_KERNELS_ETC_TABLES_GLSL
#define KILN_KERNELS_ETC_TABLES_GLSL

#define ETC_STAGES 16
#define ETC_MOVES 21

// What a stage does.
#define ETC_FLAT 0
#define ETC_RESCORE 1 // finds the true error of the first stage's halves, and their best indices
#define ETC_SWEEP 2
#define ETC_CLAMPED_SWEEP 3
#define ETC_PLANAR 4
#define ETC_CLUSTERS 5

// Bits of Progress.traits. The bytes above them hold the block's weights.
#define ETC_IS_FLAT 1
#define ETC_IS_ESTIMATED 2 // the error is the first stage's estimate
#define ETC_IS_PARTIAL 4   // some texels are holes, or lie beyond the edge
#define ETC_NEARS_LIMIT 8  // modifiers are likely to be clamped

STRUCT(EtcStage) {
    int kind;
    int traits;      // a block must have these
    float threshold; // and more squared error than this, at full weights
    int reach;       // codes to each side in a sweep; the way to split texels into clusters
    int rounds;      // of nudges
};

STRUCT(EtcTables) {
    float modifiers[16]; // the small one of each table, and then the large one
    float distances[16]; // of the T and H modes; eight are used
    // Each is added to the bytes of a side: its red, green and blue codes, and its table.
    int moves[ETC_MOVES];
    EtcStage stages[ETC_STAGES];
    int stage_counts[4]; // for each effort

    // A byte for each of a table's upper four modifiers. The lower four are -1 minus those.
    int eac_modifiers[16];
    int eac_order[16]; // of tables, the most useful first
};

#endif
