#version 450
#extension GL_GOOGLE_include_directive : require
#include "kernels/lanes/lanes.glsl"

#include "kernels/sat/params.glsl"
#define PARAMS DigitParams
#include "kernels/lanes/entry.glsl"
#include "kernels/sat/digits.glsl"
#include "kernels/texel/rows_gpu.glsl"

layout(local_size_x = GROUP_SIZE) in;

void main() {
    TexelLayout from = digit_source(call.params, own_row());
    if (own_column() >= from.width) {
        return;
    }
    Color c = decode_codes(load_codes(0, own_row(), from, own_column()), from);
    int at = row_start(call.target, own_row()) + own_column();
    for (int channel = 0; channel < call.params.form.channels; channel++) {
        Exact value = summand(c, channel, call.params.moments != 0, call.params.whole_scale);
        for (int k = 0; k < call.params.form.digits; k++, at += plane_texels(call.params.shape)) {
            target[at] = centered_digit(value, call.params.center[channel],
                                        call.params.form.unit[channel], k);
        }
    }
}
