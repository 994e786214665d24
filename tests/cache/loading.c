/* Scenes through the cache. Every load_cached is also held against a load without it. */
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include "cache/fixture.h"

TEST(a_second_load_needs_no_helper_and_borrows_all)
{
    write_hill();
    const size_t descriptors = count_descriptors();
    const struct load_outcome first = load_cached("hill.obj");
    ck_assert_uint_eq(first.helper_runs, 1);
    ck_assert_uint_eq(first.meshes, 1);
    ck_assert_uint_eq(first.textures, 1);
    ck_assert_uint_eq(list_cache()->gl_pathc, 3);
    ASSERT_HIT("hill.obj");
    ck_assert_uint_eq(count_descriptors(), descriptors);
}

static const char *const scenes[] = {
    "nodes: [{model: hill.obj}]",
    "nodes: [{model: hill.obj, crease: 5}]",
    "nodes: [{model: hill.obj, material: {color: '#ff8000'}}]",
    "nodes: [{model: hill.obj, material: {normal_map: other.png}}]",
    "nodes: [{material: {texture: skin.png, emissive_map: other.png, emissive: '#404040'},\n"
    "         children: [{model: hill.obj}]}]",
    "{render: {style: wireframe}, nodes: [{model: hill.obj}]}",
    "{render: {style: edges}, nodes: [{model: hill.obj}]}",
    "{background: {image: other.png}, nodes: [{model: hill.obj, up: x}]}",
    "nodes: [{model: hill.obj, material: {style: wireframe}},\n"
    "        {model: hill.obj, translate: [30, 0, 0], material: {style: edges}},\n"
    "        {model: hill.obj, translate: [0, 30, 0], crease: 90, grid: {count: [2, 1, 1]}}]",
};

TEST(scenes_that_use_one_model_in_different_ways_do_not_evict_each_other)
{
    write_hill();
    write_picture("other.png", 90);
    uint64_t pictures[COUNT_OF(scenes)];
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        scratch_write_text("a.yaml", scenes[i]);
        pictures[i] = load_cached("a.yaml").picture;
        for (size_t j = 0; j < i; j++)
            ck_assert_msg(pictures[j] != pictures[i], "scenes %zu and %zu look alike", j, i);
    }
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        scratch_write_text("a.yaml", scenes[i]);
        ASSERT_HIT("a.yaml");
    }
}

TEST(an_edit_to_the_scene_keeps_the_models_entries)
{
    write_hill();
    load_cached("hill.obj");
    scratch_write_text("a.yaml", "{background: '#123456', nodes: [{model: hill.obj, scale: 2}]}");
    ASSERT_HIT("a.yaml");
}

TEST(another_spelling_of_the_path_shares_the_meshes_and_textures)
{
    write_hill();
    load_cached("hill.obj");
    const struct load_outcome outcome = load_cached("./hill.obj");
    ck_assert_uint_eq(outcome.borrowed_meshes, 1);
    ck_assert_uint_eq(outcome.borrowed_textures, 1);
}

TEST(a_texture_that_shares_with_a_bump_map_is_made_afresh)
{
    write_hill();
    scratch_write_text(
        "a.yaml", "nodes: [{model: hill.obj, material: {texture: skin.png, bump_map: skin.png}}]");
    load_cached("a.yaml");
    const struct load_outcome outcome = load_cached("a.yaml");
    ck_assert_uint_eq(outcome.borrowed_meshes, 1);
    ck_assert_uint_eq(outcome.borrowed_textures, outcome.textures - 1);
}

static const char *const formats[] = { "gltf", "obj", "off", "ply", "stl" };

/* Among them are skins, morphs, clips, lights, cameras, lines, points and warnings. */
LOOP_TEST(the_fuzzers_models_come_back_whole, COUNT_OF(formats))
{
    scratch_enter();
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof pattern, SOURCE_DIR "/tests/fuzz/seeds/%s/*", formats[_i]);
    glob_t seeds;
    ck_assert_int_eq(glob(pattern, 0, NULL, &seeds), 0);
    for (size_t i = 0; i < seeds.gl_pathc; i++) {
        load_cached(seeds.gl_pathv[i]);
        ASSERT_HIT(seeds.gl_pathv[i]);
    }
    globfree(&seeds);
}

TEST(a_quick_model_gets_no_entry_and_no_folder)
{
    write_hill();
    load_with("hill.obj",
              &(struct cache_options){ { CACHE_FOLDER, 1 << 30 }, .least_seconds = 1e9 });
    ck_assert_int_eq(access("deep", F_OK), -1);
}

enum entry_fault { ENTRY_REMOVED, ENTRY_CUT, ENTRY_EMPTIED, ENTRY_FLIPPED, ENTRY_FAULT_COUNT };

LOOP_TEST(a_bad_entry_costs_only_time_and_is_replaced, ENTRY_FAULT_COUNT)
{
    write_hill();
    load_cached("hill.obj");
    for (size_t i = 0; i < 3; i++) {
        const char *entry = list_cache()->gl_pathv[i];
        if (_i == ENTRY_FLIPPED)
            flip_byte(entry, size_of(entry) / 2);
        else if (_i == ENTRY_REMOVED)
            ck_assert_int_eq(unlink(entry), 0);
        else
            ck_assert_int_eq(truncate(entry, _i == ENTRY_CUT ? (off_t)size_of(entry) / 2 : 0), 0);
        ck_assert_uint_eq(load_cached("hill.obj").helper_runs, 1);
        ASSERT_HIT("hill.obj");
    }
}

TEST(a_folder_that_cannot_be_made_costs_only_time)
{
    write_hill();
    scratch_write_text("deep", "a file");
    load_cached("hill.obj");
    ck_assert_uint_eq(load_cached("hill.obj").helper_runs, 1);
}

TEST(a_cache_with_room_for_the_outline_alone_costs_only_time)
{
    write_hill();
    const struct cache_options tiny = { .store = { CACHE_FOLDER, 4096 } };
    const uint64_t picture = load_with("hill.obj", &tiny).picture;
    ck_assert_uint_eq(list_cache()->gl_pathc, 1);
    const struct load_outcome second = load_with("hill.obj", &tiny);
    ck_assert_uint_eq(second.picture, picture);
    ck_assert_uint_eq(second.helper_runs, 1);
}

TEST(one_entry_serves_every_variant)
{
    static const char *const variants[] = { "Tomato", "Sage", "Brass" };
    uint64_t last_picture = 0;
    write_hill();
    for (size_t i = 0; i < COUNT_OF(variants); i++) {
        char text[PATH_MAX];
        snprintf(text, sizeof text, "nodes: [{model: '%s', variant: %s}]",
                 SOURCE_DIR "/scenes/models/lamp.glb", variants[i]);
        scratch_write_text("a.yaml", text);
        const struct load_outcome outcome = load_cached("a.yaml");
        ck_assert_uint_eq(outcome.helper_runs, i == 0);
        ck_assert_uint_ne(outcome.picture, last_picture);
        last_picture = outcome.picture;
    }
}
