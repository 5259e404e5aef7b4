// SCRATCH_WORDS words for each lane, which functions share. GLSL would copy an array at every call.
#if LANES == 1
int scratch_words[SCRATCH_WORDS];
#define Scratch int
#define DECLARE_SCRATCH(name) const int name = 0
#define scratch_word(scratch, index) scratch_words[index]
#else
typedef vint *Scratch;
#define DECLARE_SCRATCH(name) vint name[SCRATCH_WORDS]
#define scratch_word(scratch, index) (scratch)[index]
#endif
