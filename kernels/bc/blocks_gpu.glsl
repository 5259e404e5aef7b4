// The Vulkan entry that all block encoders share: one block an invocation. ENCODE names the
// encoder and BLOCK_WORDS gives the size of its blocks.
#include "kernels/bc/params.glsl"
#define PARAMS BlockParams
#include "kernels/lanes/entry.glsl"

layout(local_size_x = GROUP_SIZE) in;

int load_texel(int x, int y) {
    int row = row_start(call.source[0], min(y, call.source[0].height - 1));
    int column = min(x, call.params.source.width - 1);
    bool grey = call.params.source.channels == 1;
    int word = source0[row + (grey ? column >> 2 : column)];
    return grey ? ((word >> (8 * (column & 3))) & 255) * 0x010101 | ~0xFFFFFF : word;
}

void main() {
    if (own_column() >= call.columns) {
        return;
    }
    int texels[16];
    for (int i = 0; i < 16; i++) {
        texels[i] = load_texel(4 * own_column() + (i & 3), 4 * own_row() + (i >> 2));
    }
    Block block = ENCODE(texels);
    int at = row_start(call.target, own_row()) + own_column() * BLOCK_WORDS;
    for (int i = 0; i < BLOCK_WORDS; i++) {
        target[at + i] = block.words[i];
    }
}
