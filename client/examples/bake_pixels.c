/* Bakes pixels from memory and waits for the result: bake_pixels OUT.ktx2 */
#include <kiln.h>
#include <stdio.h>

enum {
    SIDE = 256
};

int main(int argc, char **argv) {
    static uint8_t pixels[SIDE][SIDE][3];
    if (argc != 2) {
        fputs("usage: bake_pixels OUT.ktx2\n", stderr);
        return 2;
    }
    for (int y = 0; y < SIDE; y++) {
        for (int x = 0; x < SIDE; x++) {
            pixels[y][x][0] = (uint8_t)x;
            pixels[y][x][1] = (uint8_t)y;
            pixels[y][x][2] = (x / 32 + y / 32) % 2 ? 200 : 40;
        }
    }

    kiln_client *client = kiln_client_new();
    kiln_job *job = kiln_job_new("bake");
    kiln_code code = KILN_ERROR_MEMORY;
    if (client && job) {
        kiln_job_add_pixels(job, pixels, SIDE, SIDE, 3, KILN_PIXEL_U8);
        kiln_job_set(job, "format", "bc7");
        kiln_job_set_output(job, argv[1]);
        code = kiln_run(client, job);
        puts(code == KILN_OK ? kiln_job_report(job) : kiln_job_error(job));
    }
    kiln_job_free(job);
    kiln_client_free(client);
    return code != KILN_OK;
}
