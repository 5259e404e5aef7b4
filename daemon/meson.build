# Plans and the CPU backend need only libc, so they can be cross-built and run under an emulator.
engine_sources = files(
  'astc/axes.c',
  'astc/seeds.c',
  'astc/stages.c',
  'astc/table.c',
  'backend/cpu.c',
  'backend/execution.c',
  'backend/team.c',
  'derive/cone.c',
  'derive/distance.c',
  'derive/relief.c',
  'env/panorama.c',
  'env/prefilter.c',
  'env/reproject.c',
  'noise/finish.c',
  'noise/images.c',
  'noise/noise_pass.c',
  'noise/octaves.c',
  'noise/program.c',
  'noise/shader.c',
  'noise/types.c',
  'noise/wavelet.c',
  'plan/adjust.c',
  'plan/band.c',
  'plan/blocks.c',
  'plan/cut.c',
  'plan/field.c',
  'plan/filter.c',
  'plan/passes.c',
  'plan/plan.c',
  'plan/portable_math.c',
  'plan/scale.c',
  'preview/chain.c',
  'preview/scene.c',
  'sample/builder.c',
  'sample/derive_samples.c',
  'sample/env_samples.c',
  'sample/noise_samples.c',
  'sample/picture_samples.c',
  'sample/preview_samples.c',
  'sample/sample.c',
  'sample/sat_samples.c',
  'sat/sat_pass.c',
  'sat/survey.c',
)
astc_format_sources = files('astc/format.c')
astc_format = declare_dependency(
  link_with: static_library('astc-format', astc_format_sources, dependencies: proto_base),
)
engine_dependencies = [proto_base, astc_format, cpu_kernels, threads, cc.find_library('m')]
engine = declare_dependency(
  dependencies: engine_dependencies,
  link_with: static_library('engine', engine_sources,
    dependencies: engine_dependencies,
  ),
)

if not whole_product
  subdir_done()
endif

stb_headers = dependency('stb', include_type: 'system').partial_dependency(compile_args: true)
stb_library = static_library('stb-image', 'image/stb.c',
  dependencies: stb_headers,
  # It shifts and overflows signed integers on damaged files, and leaves palettes unset.
  c_args: ['-fwrapv', '-fno-sanitize=undefined',
           cc.get_supported_arguments('-ftrivial-auto-var-init=zero')],
)
stb_image = declare_dependency(dependencies: [stb_headers, cc.find_library('m')], link_with: stb_library)

reading_sources = files('image/profile.c', 'image/reader.c')
reading = declare_dependency(
  dependencies: [proto, cc.find_library('m')],
  link_with: static_library('reading', reading_sources, dependencies: proto),
)

decoding_sources = files(
  'blocks/astc.c',
  'blocks/astc_ends.c',
  'blocks/bc6h.c',
  'blocks/bc7.c',
  'blocks/bptc.c',
  'blocks/etc.c',
  'blocks/ramps.c',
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
  'module.c',
)
decoding_dependencies = [
  astc_format,
  reading,
  stb_image,
  dependency('libdeflate', include_type: 'system'),
  dependency('libjpeg', include_type: 'system'),
  dependency('libzstd', include_type: 'system'),
]
decoding = declare_dependency(
  dependencies: decoding_dependencies,
  link_with: static_library('decoding', decoding_sources,
    c_args: '-DKILN_LIBDIR_FROM_BINDIR="@0@"'.format(libdir_from_bindir),
    dependencies: decoding_dependencies,
  ),
)

library_versions = []
foreach name : ['libdeflate', 'libjpeg', 'libtiff-4', 'OpenEXR', 'stb']
  library_versions += dependency(name).version()
endforeach
code_version = custom_target(output: 'code_version.h', build_always_stale: true,
  command: [find_program('cache/code_version'), meson.project_source_root(), '@OUTPUT@', library_versions])

# What a job needs, and then the rest of the daemon.
job_sources = files(
  'atlas/layout.c',
  'atlas/packing.c',
  'backend/backends.c',
  'backend/probe.c',
  'backend/station.c',
  'bake/atlas.c',
  'bake/bake.c',
  'bake/baking.c',
  'bake/channels.c',
  'bake/compare.c',
  'bake/coverage.c',
  'bake/cube.c',
  'bake/derive.c',
  'bake/encoding.c',
  'bake/env.c',
  'bake/env_source.c',
  'bake/finishing.c',
  'bake/footprint.c',
  'bake/info.c',
  'bake/inputs.c',
  'bake/job.c',
  'bake/needs.c',
  'bake/noise.c',
  'bake/parts.c',
  'bake/prepare.c',
  'bake/preview.c',
  'bake/preview_chains.c',
  'bake/preview_scene.c',
  'bake/preview_sheet.c',
  'bake/pyramid.c',
  'bake/recipe.c',
  'bake/report.c',
  'bake/resize.c',
  'bake/restore.c',
  'bake/runner.c',
  'bake/sat.c',
  'bake/sources.c',
  'bake/store.c',
  'bake/survey.c',
  'cache/cache.c',
  'cache/entry.c',
  'cache/key.c',
  'cache/space.c',
  'cache/sweep.c',
  'container/astc.c',
  'container/container.c',
  'container/dds.c',
  'container/dfd.c',
  'container/exr.c',
  'container/keys.c',
  'container/ktx.c',
  'container/ktx2.c',
  'container/png.c',
  'log.c',
  'metrics/metrics.c',
  'metrics/ssim.c',
  'noise/graph.c',
  'noise/graph_types.c',
  'sandbox/decoders.c',
  'sandbox/helper.c',
  'scheduler/admission.c',
  'scheduler/flows.c',
  'scheduler/scheduler.c',
  'server/submission.c',
)
service_sources = job_sources + files(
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
  'config/config.c',
  'config/machine.c',
  'config/settings.c',
  'farm/bus.c',
  'farm/commission.c',
  'farm/fetch.c',
  'farm/lease.c',
  'farm/pull.c',
  'farm/queue.c',
  'farm/remote.c',
  'farm/roster.c',
  'farm/slip.c',
  'farm/ticket.c',
  'farm/worker.c',
  'monitor/counts.c',
  'monitor/http.c',
  'monitor/prometheus.c',
  'monitor/status.c',
  'server/access.c',
  'server/connection.c',
  'server/dialogue.c',
  'server/intake.c',
  'server/listener.c',
  'server/outgoing.c',
  'server/patience.c',
  'server/request.c',
  'server/server.c',
  'server/sockets.c',
  'server/systemd.c',
  'store/couriers.c',
  'store/folder.c',
  'store/http.c',
  'store/objects.c',
  'store/secret.c',
  'store/sharing.c',
)
libuv = dependency('libuv', include_type: 'system')
service_dependencies = [engine, decoding, spirv_kernels, libuv]
# These two are loaded on first use.
foreach name : ['libcurl', 'libnats']
  service_dependencies += dependency(name, include_type: 'system').partial_dependency(compile_args: true)
endforeach
service = declare_dependency(
  dependencies: service_dependencies,
  link_with: static_library('service', service_sources, code_version,
    dependencies: service_dependencies,
  ),
)

kilnd = executable('kilnd', 'main.c', dependencies: service, install: true)

seccomp = dependency('libseccomp', include_type: 'system')
executable('kiln-decoder', 'sandbox/confine.c', 'sandbox/decoder.c', code_version,
  dependencies: [decoding, seccomp],
  install: true,
  install_dir: get_option('libdir') / 'kiln',
)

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
