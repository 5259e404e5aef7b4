# A GitLab job that bakes what textures.json lists. The image is the one that
# deploy/container/Containerfile makes, pushed to the project's registry.
textures:
  image: $CI_REGISTRY_IMAGE/kiln:latest
  variables:
    # Results are found by content, so a fresh checkout encodes only what has changed. Unlike a kept
    # output folder, this brings back no texture whose source is gone.
    KILN_CACHE_DIR: $CI_PROJECT_DIR/.kiln-cache
  cache:
    key: kiln
    paths: [.kiln-cache]
    when: always
  script:
    - kiln batch textures.json -o baked --junit kiln.xml
  artifacts:
    when: always
    paths: [baked]
    reports:
      junit: kiln.xml
