/* Precompiled, since parsing it is most of the time that a small kernel takes to build. */
#include <immintrin.h>
