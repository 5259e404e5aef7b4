# Plans and the CPU backend need only libc, so they can be cross-built and run under an emulator.
engine_dependencies = [proto_base, cpu_kernels, threads]
engine = declare_dependency(
  dependencies: engine_dependencies,
  link_with: static_library('engine',
    'backend/cpu.c',
    'backend/execution.c',
    'plan/band.c',
    'plan/cut.c',
    'plan/filter.c',
    'plan/passes.c',
    'plan/plan.c',
    'plan/portable_math.c',
    'plan/sample.c',
    dependencies: engine_dependencies,
  ),
)

if not whole_product
  subdir_done()
endif

stb_headers = dependency('stb', include_type: 'system').partial_dependency(compile_args: true)
stb_image = declare_dependency(
  dependencies: [stb_headers, cc.find_library('m')],
  link_with: static_library('stb-image', 'image/stb.c',
    dependencies: stb_headers,
    # It shifts and overflows signed integers on damaged files, and leaves palettes unset.
    c_args: ['-fwrapv', '-fno-sanitize=undefined',
             cc.get_supported_arguments('-ftrivial-auto-var-init=zero')],
  ),
)

service_dependencies = [
  engine,
  proto,
  spirv_kernels,
  stb_image,
  dependency('libdeflate', include_type: 'system'),
  dependency('libuv', include_type: 'system'),
  dependency('dl'),
]
service = declare_dependency(
  dependencies: service_dependencies,
  link_with: static_library('service',
    'backend/backends.c',
    'backend/probe.c',
    'backend/vulkan/buffer.c',
    'backend/vulkan/device.c',
    'backend/vulkan/dispatch.c',
    'backend/vulkan/pipeline_cache.c',
    'backend/vulkan/pipelines.c',
    'backend/vulkan/placement.c',
    'backend/vulkan/slot.c',
    'backend/vulkan/volk.c',
    'backend/vulkan/vulkan.c',
    'bake/bake.c',
    'bake/info.c',
    'bake/inputs.c',
    'bake/job.c',
    'bake/report.c',
    'bake/store.c',
    'config.c',
    'container/dds.c',
    'container/dfd.c',
    'container/ktx2.c',
    'container/texture.c',
    'image/decode.c',
    'image/guards.c',
    'image/image.c',
    'image/jpeg_guard.c',
    'log.c',
    'scheduler/scheduler.c',
    'server/connection.c',
    'server/listener.c',
    'server/request.c',
    'server/server.c',
    'server/status.c',
    'server/submission.c',
    dependencies: service_dependencies,
  ),
)

executable('kilnd', 'main.c', dependencies: service, install: true)
