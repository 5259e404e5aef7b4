# Plans and the CPU backend need only libc, so they can be cross-built and run under an emulator.
engine_dependencies = [proto_base, cpu_kernels, threads, cc.find_library('m')]
engine = declare_dependency(
  dependencies: engine_dependencies,
  link_with: static_library('engine',
    'backend/cpu.c',
    'backend/execution.c',
    'noise/finish.c',
    'noise/images.c',
    'noise/noise_pass.c',
    'noise/octaves.c',
    'noise/program.c',
    'noise/shader.c',
    'noise/types.c',
    'noise/wavelet.c',
    'plan/adjust.c',
    'plan/band.c', 'plan/blocks.c',
    'plan/cut.c',
    'plan/filter.c',
    'plan/passes.c',
    'plan/plan.c',
    'plan/portable_math.c',
    'plan/scale.c',
    'sample/builder.c',
    'sample/noise_samples.c',
    'sample/picture_samples.c',
    'sample/sample.c',
    'sample/sat_samples.c',
    'sat/sat_pass.c',
    'sat/survey.c',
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

reading = declare_dependency(
  dependencies: [proto, cc.find_library('m')],
  link_with: static_library('reading', 'image/profile.c', 'image/reader.c', dependencies: proto),
)

service_dependencies = [
  engine,
  reading,
  proto,
  spirv_kernels,
  stb_image,
  dependency('libdeflate', include_type: 'system'),
  dependency('libjpeg', include_type: 'system'),
  dependency('libuv', include_type: 'system'),
  dependency('libzstd', include_type: 'system'),
  dependency('dl'),
]
service = declare_dependency(
  dependencies: service_dependencies,
  link_with: static_library('service',
    'backend/backends.c',
    'backend/probe.c',
    'backend/vulkan/buffer.c',
    'backend/vulkan/cache_file.c',
    'backend/vulkan/device.c',
    'backend/vulkan/dispatch.c',
    'backend/vulkan/pipeline_cache.c',
    'backend/vulkan/pipelines.c',
    'backend/vulkan/placement.c',
    'backend/vulkan/shaders.c',
    'backend/vulkan/slot.c',
    'backend/vulkan/volk.c',
    'backend/vulkan/vulkan.c',
    'bake/bake.c',
    'bake/baking.c',
    'bake/channels.c',
    'bake/compare.c',
    'bake/coverage.c',
    'bake/cube.c',
    'bake/encoding.c',
    'bake/finishing.c',
    'bake/info.c',
    'bake/inputs.c',
    'bake/job.c',
    'bake/noise.c',
    'bake/prepare.c',
    'bake/pyramid.c',
    'bake/recipe.c',
    'bake/report.c',
    'bake/resize.c',
    'bake/restore.c',
    'bake/runner.c',
    'bake/sat.c',
    'bake/sources.c',
    'bake/store.c',
    'blocks/bc6h.c',
    'blocks/bc7.c',
    'blocks/bptc.c',
    'blocks/ramps.c',
    'config.c',
    'container/container.c',
    'container/dds.c',
    'container/dfd.c',
    'container/exr.c',
    'container/ktx2.c',
    'container/png.c',
    'image/bmp.c',
    'image/decode.c',
    'image/image.c',
    'image/jpeg.c',
    'image/png.c',
    'image/png_filters.c',
    'image/png_pixels.c',
    'image/png_rows.c',
    'image/pnm.c',
    'image/psd.c',
    'image/stb_reader.c',
    'image/texels.c',
    'image/texels_inflate.c',
    'image/tga.c',
    'log.c',
    'metrics/metrics.c',
    'metrics/ssim.c',
    'module.c',
    'noise/graph.c',
    'noise/graph_types.c',
    'scheduler/scheduler.c',
    'server/connection.c',
    'server/listener.c',
    'server/request.c',
    'server/server.c',
    'server/status.c',
    'server/submission.c',
    c_args: '-DKILN_LIBDIR_FROM_BINDIR="@0@"'.format(libdir_from_bindir),
    dependencies: service_dependencies,
  ),
)

executable('kilnd', 'main.c', dependencies: service, install: true)

# Debian's shared shaderc lacks its dependencies, so this links the archives.
shaderc_archives = ['shaderc_combined', 'glslang', 'MachineIndependent', 'GenericCodeGen',
                    'OSDependent', 'OGLCompiler', 'SPIRV', 'SPIRV-Tools-opt', 'SPIRV-Tools']
shaderc = [threads, cc.find_library('m')]
foreach name : shaderc_archives
  shaderc += cc.find_library(name, static: true)
endforeach

# Loaded only when they are needed; see module.h.
modules = {
  'glsl': [files('backend/vulkan/compiler.c'), [proto_base, shaderc], ['-lstdc++']],
  'exr': [files('image/exr.c', 'image/exr_halves.c'),
          [reading, threads, dependency('OpenEXR', include_type: 'system')], []],
  'tiff': [files('image/tiff.c'), [reading, dependency('libtiff-4', include_type: 'system')], []],
}
foreach name, module : modules
  shared_module('kiln-' + name, module[0],
    name_prefix: '',
    dependencies: module[1],
    link_args: module[2] + ['-Wl,--exclude-libs,ALL'],
    install: true,
    install_dir: get_option('libdir') / 'kiln',
  )
endforeach
