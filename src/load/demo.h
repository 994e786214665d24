#pragma once

/* The text of scenes/demo.yaml, from which the build makes its definition. */
extern const char demo_scene[];
