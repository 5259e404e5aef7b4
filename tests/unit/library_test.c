/* libkiln through its public header, with a private daemon. */
#include "tests/unit/unit.h"

#include <errno.h>
#include <kiln.h>
#include <poll.h>
#include <sys/wait.h>

enum {
    LARGE_SIDE = 4096,
    PATIENCE_MS = 120000,
};

static const uint8_t TWO_TEXELS[] = {10, 20, 30, 200, 150, 100};

static kiln_job *small_job(void) {
    kiln_job *job = required(kiln_job_new("bake"));
    kiln_job_add_pixels(job, TWO_TEXELS, 2, 1, 3, KILN_PIXEL_U8);
    kiln_job_set(job, "format", "rgba8");
    return job;
}

/* Level 0 is the end of a KTX2 file. */
static void assert_small_result(const kiln_job *job) {
    static const uint8_t EXPECTED[] = {10, 20, 30, 255, 200, 150, 100, 255};
    size_t size = 0;
    const uint8_t *data = kiln_job_data(job, &size);
    assert_int_equal(kiln_job_code(job), KILN_OK);
    assert_memory_equal(data + size - sizeof EXPECTED, EXPECTED, sizeof EXPECTED);
}

/* Grey noise, which keeps BC7 busy for a good part of a second. */
static uint8_t *large_pixels(void) {
    uint8_t *pixels = required(malloc((size_t)LARGE_SIDE * LARGE_SIDE));
    for (uint32_t i = 0; i < LARGE_SIDE * LARGE_SIDE; i++) {
        pixels[i] = (uint8_t)(i * i * 2654435761U >> 24);
    }
    return pixels;
}

static kiln_job *large_job(const uint8_t *pixels) {
    kiln_job *job = required(kiln_job_new("bake"));
    kiln_job_add_pixels(job, pixels, LARGE_SIDE, LARGE_SIDE, 1, KILN_PIXEL_U8);
    return job;
}

TEST(pixels_go_in_and_a_file_and_report_come_out) {
    kiln_client *client = required(kiln_client_new());
    kiln_job *job = small_job();
    assert_int_equal(kiln_job_code(job), KILN_PENDING);
    assert_int_equal(kiln_run(client, job), KILN_OK);
    assert_small_result(job);
    assert_int_equal(kiln_job_number(job, "levels"), 2);
    assert_true(kiln_job_number(job, "ms.total") > 0);
    assert_string_equal(kiln_job_text(job, "format"), "rgba8");
    assert_null(kiln_job_text(job, "no.such.member"));

    kiln_job_set(job, "container", "dds");
    assert_int_equal(kiln_run(client, job), KILN_OK);
    assert_memory_equal(kiln_job_data(job, NULL), "DDS ", 4);
    kiln_job_free(job);
    kiln_client_free(client);
    assert_true(waitpid(-1, NULL, WNOHANG) < 0 && errno == ECHILD);
}

TEST(a_file_in_memory_is_decoded) {
    static const char PPM[] = "P6 2 1 255\n\x0A\x14\x1E\xC8\x96\x64";
    kiln_client *client = required(kiln_client_new());
    kiln_job *job = required(kiln_job_new("bake"));
    kiln_job_add_memory(job, PPM, sizeof PPM - 1);
    kiln_job_set(job, "format", "rgba8");
    kiln_run(client, job);
    assert_small_result(job);
    kiln_job_free(job);
    kiln_client_free(client);
}

TEST(a_graph_from_memory_reads_the_jobs_own_pixels) {
    kiln_client *client = required(kiln_client_new());
    kiln_job *job = required(kiln_job_new("noise"));
    kiln_job_add_pixels(job, TWO_TEXELS, 2, 1, 3, KILN_PIXEL_U8);
    kiln_job_set_graph(
        job, "{\"nodes\": {\"a\": {\"type\": \"image\", \"index\": 0}}, \"output\": \"a\"}");
    kiln_job_set(job, "size", "2x1");
    kiln_job_set(job, "format", "rgba8");
    kiln_run(client, job);
    assert_small_result(job);
    kiln_job_free(job);
    kiln_client_free(client);
}

TEST(the_first_mistake_is_kept_and_stops_the_job) {
    kiln_client *client = required(kiln_client_new());
    kiln_job *job = small_job();
    assert_int_equal(kiln_job_add_pixels(job, TWO_TEXELS, 40000, 1, 1, KILN_PIXEL_U8),
                     KILN_ERROR_LIMIT);
    assert_int_equal(kiln_job_set(job, "format", "bc9"), KILN_ERROR_USAGE);
    assert_int_equal(kiln_job_add_file(job, NULL), KILN_ERROR_USAGE);
    assert_int_equal(kiln_run(client, job), KILN_ERROR_LIMIT);
    assert_contains(kiln_job_error(job), "32768");
    assert_int_equal(kiln_client_set(client, "threads", "0"), KILN_ERROR_USAGE);
    assert_contains(kiln_client_error(client), "threads");
    assert_null(kiln_next(client, -1));
    kiln_job_free(job);
    kiln_client_free(client);
}

TEST(an_event_loop_gets_every_job_back_once) {
    enum {
        JOBS = 3000 /* more than the daemon takes from one client at a time */
    };
    static int32_t returns[JOBS];
    kiln_client *client = required(kiln_client_new());
    for (size_t i = 0; i < JOBS; i++) {
        kiln_job *job = small_job();
        kiln_job_set_context(job, &returns[i]);
        assert_int_equal(kiln_submit(client, job), KILN_OK);
        assert_int_equal(kiln_job_set(job, "mips", "1"), KILN_ERROR_USAGE);
    }
    struct pollfd ready = {.fd = kiln_client_fd(client), .events = POLLIN};
    for (size_t left = JOBS; left > 0;) {
        assert_int_equal(poll(&ready, 1, PATIENCE_MS), 1);
        for (kiln_job *job; (job = kiln_next(client, 0)); left--) {
            assert_small_result(job);
            assert_int_equal(++*(int32_t *)kiln_job_context(job), 1);
            kiln_job_free(job);
        }
    }
    assert_int_equal(poll(&ready, 1, 0), 0);
    kiln_client_free(client);
}

static void cancel_on_progress(kiln_job *job, double done) {
    *(double *)kiln_job_context(job) = done;
    kiln_cancel(job);
}

TEST(a_running_job_reports_progress_and_can_be_cancelled) {
    uint8_t *pixels = large_pixels();
    kiln_client *client = required(kiln_client_new());
    kiln_job *job = large_job(pixels);
    double done = 0;
    kiln_client_set(client, "threads", "1");
    kiln_job_set_context(job, &done);
    kiln_job_on_progress(job, cancel_on_progress);
    assert_int_equal(kiln_run(client, job), KILN_ERROR_CANCELLED);
    assert_true(done > 0 && done < 1);
    assert_null(kiln_job_data(job, NULL));
    kiln_job_free(job);
    kiln_client_free(client);
    free(pixels);
}

TEST(a_job_and_its_pixels_can_be_freed_while_it_is_half_sent) {
    uint8_t *pixels = large_pixels();
    kiln_client *client = required(kiln_client_new());
    kiln_job *large = large_job(pixels);
    kiln_job *unsent = small_job();
    kiln_job *small = small_job();
    assert_int_equal(kiln_submit(client, large), KILN_OK);
    assert_int_equal(kiln_submit(client, unsent), KILN_OK);
    kiln_cancel(unsent);
    kiln_job_free(large);
    free(pixels);
    kiln_run(client, small);
    assert_small_result(small);
    assert_ptr_equal(kiln_next(client, 0), unsent);
    assert_int_equal(kiln_job_code(unsent), KILN_ERROR_CANCELLED);
    kiln_job_free(unsent);
    kiln_job_free(small);
    kiln_client_free(client);
}

TEST(jobs_outlive_their_client) {
    kiln_client *client = required(kiln_client_new());
    kiln_job *job = small_job();
    assert_int_equal(kiln_submit(client, job), KILN_OK);
    kiln_client_free(client);
    assert_int_equal(kiln_job_code(job), KILN_ERROR_CANCELLED);
    kiln_job_free(job);
}

TEST(a_client_recovers_from_a_daemon_that_is_none) {
    kiln_client *client = required(kiln_client_new());
    kiln_job *job = small_job();
    kiln_client_set(client, "daemon", "/bin/true");
    assert_int_equal(kiln_run(client, job), KILN_ERROR_CONNECTION);
    kiln_client_set(client, "daemon", "");
    kiln_run(client, job);
    assert_small_result(job);
    kiln_job_free(job);
    kiln_client_free(client);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pixels_go_in_and_a_file_and_report_come_out),
        cmocka_unit_test(a_file_in_memory_is_decoded),
        cmocka_unit_test(a_graph_from_memory_reads_the_jobs_own_pixels),
        cmocka_unit_test(the_first_mistake_is_kept_and_stops_the_job),
        cmocka_unit_test(an_event_loop_gets_every_job_back_once),
        cmocka_unit_test(a_running_job_reports_progress_and_can_be_cancelled),
        cmocka_unit_test(a_job_and_its_pixels_can_be_freed_while_it_is_half_sent),
        cmocka_unit_test(jobs_outlive_their_client),
        cmocka_unit_test(a_client_recovers_from_a_daemon_that_is_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
