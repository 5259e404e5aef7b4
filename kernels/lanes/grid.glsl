// Workgroup shapes, shared by the shaders and the code that dispatches them.
#ifndef KILN_KERNELS_LANES_GRID_GLSL
#define KILN_KERNELS_LANES_GRID_GLSL

// One invocation an element, along a row.
#define GROUP_SIZE 64

// A workgroup of the mip kernel has an invocation for each source column that its tile reads.
#define REDUCE_GROUP_COLUMNS 54
#define REDUCE_GROUP_ROWS 8

#endif
