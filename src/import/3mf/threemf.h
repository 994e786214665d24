/* 3MF: objects in one or more model entries of a package, each entry with ids of its own. */
#pragma once

#include "import/3mf/slicer.h"

/* A use of an object, by the build or by another object. */
struct threemf_component {
    int32_t entry, id;
    struct affine transform;
};

struct threemf_object {
    char *name;
    struct part_run run;
    struct vec3 origin;
    size_t first_component, component_count;
    bool is_open;
};

struct threemf {
    struct import *import;
    struct package package;
    struct slicer slicer;
    ARRAY(struct threemf_object) objects;
    ARRAY(struct threemf_component) components, items;
    struct dictionary object_indices; /* by "entry id" */
    struct dictionary read_entries;
};

/* Adds the objects of an entry and, for the root one, the items of its build. */
int threemf_read_entry(struct threemf *threemf, int32_t number, bool is_root);
