// Bakes an image from memory to memory, with handles that free themselves:
// bake_in_memory FORMAT <IMAGE >OUT.ktx2
#include <kiln.h>

#include <iostream>
#include <iterator>
#include <memory>
#include <stdexcept>
#include <string>

namespace {

struct Free {
    void operator()(kiln_client *client) const {
        kiln_client_free(client);
    }
    void operator()(kiln_job *job) const {
        kiln_job_free(job);
    }
};

template <typename Handle> std::unique_ptr<Handle, Free> own(Handle *handle) {
    if (!handle) {
        throw std::bad_alloc();
    }
    return std::unique_ptr<Handle, Free>(handle);
}

std::string bake(kiln_client *client, const std::string &image, const char *format) {
    const auto job = own(kiln_job_new("bake"));
    kiln_job_add_memory(job.get(), image.data(), image.size());
    kiln_job_set(job.get(), "format", format);
    if (kiln_run(client, job.get()) != KILN_OK) {
        throw std::runtime_error(kiln_job_error(job.get()));
    }
    size_t size = 0;
    const void *texture = kiln_job_data(job.get(), &size);
    return {static_cast<const char *>(texture), size};
}

} // namespace

int main(int argc, char **argv) {
    if (argc != 2) {
        std::cerr << "usage: bake_in_memory FORMAT <IMAGE >OUT.ktx2\n";
        return 2;
    }
    try {
        const auto client = own(kiln_client_new());
        const std::string image(std::istreambuf_iterator<char>(std::cin), {});
        return std::cout << bake(client.get(), image, argv[1]) << std::flush ? 0 : 1;
    } catch (const std::exception &error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
