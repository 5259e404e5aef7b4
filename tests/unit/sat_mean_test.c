/* kiln_sat_mean against plain loops over the source. */
#include "tests/unit/unit.h"

#include <kiln.h>

enum {
    WIDTH = 300,
    HEIGHT = 290,
    IMAGES = 3,
};

static uint16_t source[IMAGES][HEIGHT][WIDTH];
static kiln_client *client;

/* `options` alternates names and values, and ends with NULL. */
static kiln_job *make_table(size_t images, const char *const *options) {
    kiln_job *job = required(kiln_job_new("sat"));
    for (size_t i = 0; i < images; i++) {
        kiln_job_add_pixels(job, source[i], WIDTH, HEIGHT, 1, KILN_PIXEL_U16);
    }
    for (; *options; options += 2) {
        kiln_job_set(job, options[0], options[1]);
    }
    assert_int_equal(kiln_run(client, job), KILN_OK);
    return job;
}

static void assert_mean(const kiln_job *job, kiln_box box, double tolerance) {
    double sum = 0;
    for (uint32_t i = 0; i < box.width * box.height * box.depth; i++) {
        const uint32_t z = box.z + i / box.width / box.height;
        const uint32_t y = box.y + i / box.width % box.height;
        sum += source[z][y][box.x + i % box.width];
    }
    size_t size = 0;
    const void *file = kiln_job_data(job, &size);
    double mean[4];
    assert_int_equal(kiln_sat_mean(file, size, &box, mean), KILN_OK);
    const double miss = mean[0] - sum / (box.width * box.height * box.depth);
    assert_true(miss <= tolerance && -miss <= tolerance && mean[3] == 0);
}

TEST(every_kind_of_table_gives_the_means_of_its_source) {
    static const struct {
        size_t images;
        double tolerance;
        const char *options[7];
    } CASES[] = {
        {1, 0, {NULL}},
        {1, 0, {"format", "r32ui", "modulo", "true", NULL}},
        {1, 0.01, {"center", "true", NULL}},
        {1, 0.01, {"center", "true", "container", "dds", NULL}},
        {IMAGES, 0, {"shape", "volume", NULL}},
        {IMAGES, 0.01, {"shape", "array", "center", "true", "container", "dds", NULL}},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        kiln_job *job = make_table(CASES[i].images, CASES[i].options);
        const uint32_t last = (uint32_t)CASES[i].images - 1;
        assert_mean(job, (kiln_box){0, 0, 0, 7, 5, last + 1}, CASES[i].tolerance);
        assert_mean(job, (kiln_box){WIDTH - 40, HEIGHT - 9, last, 40, 9, 1}, CASES[i].tolerance);
        kiln_job_free(job);
    }
}

TEST(half_floats_too) {
    static const float VALUES[] = {0.5F, -2, 0.25F, 0.000001F};
    kiln_job *job = required(kiln_job_new("sat"));
    kiln_job_add_pixels(job, VALUES, 4, 1, 1, KILN_PIXEL_F32);
    kiln_job_set(job, "format", "r16f");
    assert_int_equal(kiln_run(client, job), KILN_OK);
    size_t size = 0;
    const void *file = kiln_job_data(job, &size);
    double mean[4];
    assert_int_equal(kiln_sat_mean(file, size, &(kiln_box){1, 0, 0, 2, 1, 1}, mean), KILN_OK);
    assert_true(mean[0] == -0.875);
    kiln_job_free(job);
}

TEST(a_box_outside_and_a_cut_file_are_refused) {
    kiln_job *job = make_table(1, (const char *const[]){NULL});
    size_t size = 0;
    const void *file = kiln_job_data(job, &size);
    double mean[4];
    static const kiln_box BAD[] = {{0, 0, 0, 0, 1, 1},
                                   {1, 0, 0, WIDTH, 1, 1},
                                   {0, 2, 0, 1, UINT32_MAX, 1},
                                   {0, 0, 1, 1, 1, 1}};
    for (size_t i = 0; i < sizeof BAD / sizeof *BAD; i++) {
        assert_int_equal(kiln_sat_mean(file, size, &BAD[i], mean), KILN_ERROR_USAGE);
    }
    assert_int_equal(kiln_sat_mean(file, size - 1, &(kiln_box){0, 0, 0, 1, 1, 1}, mean),
                     KILN_ERROR_INPUT);
    kiln_job_free(job);
}

int main(void) {
    /* Bright enough that one image's sum passes 2^32. */
    for (uint32_t i = 0; i < IMAGES * HEIGHT * WIDTH; i++) {
        source[i / WIDTH / HEIGHT][i / WIDTH % HEIGHT][i % WIDTH] =
            (uint16_t)(0xFFFF - (i * 2654435761U >> 20));
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_of_table_gives_the_means_of_its_source),
        cmocka_unit_test(half_floats_too),
        cmocka_unit_test(a_box_outside_and_a_cut_file_are_refused),
    };
    client = required(kiln_client_new());
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    kiln_client_free(client);
    return failures;
}
