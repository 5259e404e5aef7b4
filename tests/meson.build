if not whole_product
  executable('kernel-harness', 'harness/main.c', dependencies: engine)
  subdir_done()
endif

executable('kernel-harness', 'harness/main.c', c_args: '-DWITH_VULKAN', dependencies: service)

cmocka = dependency('cmocka', include_type: 'system')
foreach name : ['backends', 'band', 'frame', 'options', 'scheduler']
  test(name, executable('test-' + name, 'unit' / name + '_test.c', dependencies: [cmocka, service]))
endforeach
foreach name : ['library', 'sat_mean']
  test(name,
    executable('test-' + name, 'unit' / name + '_test.c',
      include_directories: root_include, dependencies: [cmocka, kiln]),
    env: {'KILN_SERVER': '', 'KILN_DAEMON': ''},
    timeout: 300,
  )
endforeach

# The peers get every instruction that this machine has, and may fuse as they like.
shared_module('benchmarks', 'benchmarks/decoders.c', 'benchmarks/encoders.c',
  'benchmarks/generators.c', 'benchmarks/resizers.c', 'benchmarks/threads.c',
  c_args: ['-march=native', '-ffp-contract=fast'],
  dependencies: [service, stb_headers],
)
