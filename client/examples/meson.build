foreach example : ['bake_many', 'bake_pixels']
  executable(example, example + '.c', dependencies: kiln)
endforeach
