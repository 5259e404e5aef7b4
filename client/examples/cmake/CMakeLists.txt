# A project that links libkiln and bakes its textures. It expects images in a folder named art.
cmake_minimum_required(VERSION 3.20)
project(game C)

find_package(kiln 0.1 REQUIRED)

add_executable(bake_pixels ../bake_pixels.c)
target_link_libraries(bake_pixels PRIVATE kiln::kiln)

kiln_bake(logo ALL INPUTS art/logo.png OUTPUT ui/logo.dds OPTIONS --format bc3 --mips 1)
kiln_bake(clouds ALL KIND noise OUTPUT clouds.ktx2 OPTIONS --size 64 --tile)
kiln_bake(folder ALL FOLDER art OUTPUT mirrored OPTIONS --quality fast)
kiln_bake(manifest ALL MANIFEST textures.json)
