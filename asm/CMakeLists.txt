s360_layer(asm)
s360_precompile(s360_asm)
target_link_libraries(s360_asm PUBLIC s360_emu s360_hfp)

include(${PROJECT_SOURCE_DIR}/tools/cmake/embedding.cmake)
s360_embed_alc(s360_asm)
