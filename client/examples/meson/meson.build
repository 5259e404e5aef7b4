# A project that links libkiln and bakes its textures. It expects images in a folder named art.
project('game', 'c')

executable('bake_pixels', '../bake_pixels.c', dependencies: dependency('kiln', version: '>= 0.1'))

kiln = find_program('kiln')

custom_target(input: 'art/logo.png', output: 'logo.dds', depfile: 'logo.d',
  command: [kiln, 'bake', '@INPUT@', '-o', '@OUTPUT@', '--depfile', '@DEPFILE@', '--format', 'bc3'],
  build_by_default: true,
)

# Which files a manifest gives is known only once kiln runs, so a stamp stands for them.
custom_target(input: 'textures.json', output: 'textures.stamp', depfile: 'textures.d',
  command: [kiln, 'batch', '@INPUT@', '-o', '@OUTDIR@', '--stamp', '@OUTPUT@', '--depfile', '@DEPFILE@'],
  build_by_default: true,
)
