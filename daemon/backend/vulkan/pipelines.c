#include "daemon/backend/vulkan/pipelines.h"

#include "daemon/backend/vulkan/pipeline_cache.h"
#include "kernels/spirv/modules.h"

bool pipelines_open(Pipelines *pipelines, const Device *device, const char *cache_folder,
                    Error *error) {
    *pipelines = (Pipelines){.device = device,
                             .cache_folder = cache_folder,
                             .lock = PTHREAD_MUTEX_INITIALIZER,
                             .cache = pipeline_cache_load(device, cache_folder)};
    VkDescriptorSetLayoutBinding bindings[BINDING_COUNT];
    for (uint32_t i = 0; i < BINDING_COUNT; i++) {
        bindings[i] = (VkDescriptorSetLayoutBinding){i, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1,
                                                     VK_SHADER_STAGE_COMPUTE_BIT, NULL};
    }
    const VkDescriptorSetLayoutCreateInfo set = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
        .bindingCount = BINDING_COUNT,
        .pBindings = bindings};
    const VkPushConstantRange pushed = {VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof(PushConstants)};
    const VkPipelineLayoutCreateInfo layout = {.sType =
                                                   VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                               .setLayoutCount = 1,
                                               .pSetLayouts = &pipelines->set_layout,
                                               .pushConstantRangeCount = 1,
                                               .pPushConstantRanges = &pushed};
    return VK_TRY(error, vkCreateDescriptorSetLayout, device->handle, &set, NULL,
                  &pipelines->set_layout) &&
           VK_TRY(error, vkCreatePipelineLayout, device->handle, &layout, NULL, &pipelines->layout);
}

void pipelines_close(Pipelines *pipelines) {
    VkDevice device = pipelines->device->handle;
    for (KernelId kernel = 0; kernel < KERNEL_COUNT; kernel++) {
        vkDestroyPipeline(device, pipelines->by_kernel[kernel], NULL);
    }
    vkDestroyPipelineCache(device, pipelines->cache, NULL);
    vkDestroyPipelineLayout(device, pipelines->layout, NULL);
    vkDestroyDescriptorSetLayout(device, pipelines->set_layout, NULL);
    pthread_mutex_destroy(&pipelines->lock);
}

static bool create_module(const Device *device, Spirv spirv, VkShaderModule *module, Error *error) {
    Spirv edited = {0};
    if (device->rounds_to_nearest_even) {
        if (!spirv_round_to_nearest_even(spirv, &edited)) {
            return FAIL_MEMORY(error);
        }
        spirv = edited;
    }
    const VkShaderModuleCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                           .codeSize = spirv.count * sizeof *spirv.words,
                                           .pCode = spirv.words};
    const bool made = VK_TRY(error, vkCreateShaderModule, device->handle, &info, NULL, module);
    spirv_free(edited);
    return made;
}

static bool create_pipeline(Pipelines *pipelines, Spirv spirv, VkPipeline *pipeline, Error *error) {
    const Device *device = pipelines->device;
    VkComputePipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                  .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                  .pName = "main"},
        .layout = pipelines->layout,
    };
    if (!create_module(device, spirv, &info.stage.module, error)) {
        return false;
    }
    const bool made = VK_TRY(error, vkCreateComputePipelines, device->handle, pipelines->cache, 1,
                             &info, NULL, pipeline);
    vkDestroyShaderModule(device->handle, info.stage.module, NULL);
    if (made) {
        pipeline_cache_save(device, pipelines->cache, pipelines->cache_folder);
    }
    return made;
}

bool pipelines_get(Pipelines *pipelines, KernelId kernel, VkPipeline *pipeline, Error *error) {
    pthread_mutex_lock(&pipelines->lock);
    VkPipeline *kept = &pipelines->by_kernel[kernel];
    const bool ready = *kept || create_pipeline(pipelines, kernel_spirv(kernel), kept, error);
    *pipeline = *kept;
    pthread_mutex_unlock(&pipelines->lock);
    return ready;
}
