#include <stdio.h>

#include "fixture.h"

static const struct {
    const char *text, *message, *override;
} faults[] = {
    { "", "t.yaml:1:1: the scene is empty" },
    { "# nothing\n---\n", "the scene is empty" },
    { "hello", "1:1: expected a scene, which has keys such as \"nodes:\", found \"hello\"" },
    { "version: 2\nholograms: 3", "1:10: version 2 needs a newer vitrine" },
    { "nodes: []\ncamra: {}", "2:1: unknown key \"camra\"; did you mean \"camera\"?" },
    { "nodes:\n  - {shape: box, colour: red}",
      "2:18: unknown key \"colour\"; \"color\" goes under \"material\"" },
    { "nodes: [{shape: box, weight: 3}]", "1:22: unknown key \"weight\"; the nearest is" },
    { "nodes: [{position: [1, 2, 3]}]", "did you mean \"translate\"?" },
    { "camera: {position: [1, 2, 3]}", "did you mean \"eye\"?" },
    { "title: Jar", "\"title\" goes under \"overlay\"" },
    { "material: {}", "did you mean \"materials\"?" },
    { "version: 0", "version: expected 1, found" },
    { "background: reed", "\"#rrggbb\", [r, g, b], sky, environment or keys and values, found" },
    { "nodes:\n  model: a.obj", "start each item with a dash" },
    { "overlay:\n  - text: Note: hot", "put text that holds a colon in quotes" },
    { "materials: {a: {colour: '#fff'}}", "did you mean \"color\"?" },
    { "nodes: [{shape: sphere, raduis: 1}]", "did you mean \"radius\"?" },
    { "fog: {density: 1}", "(known: color, start, end)" },
    { "nodes: [{shape: box, radius: 1}]", "it goes with \"shape: sphere\"" },
    { "camera: {fov:45}", "1:10: \"fov:45\" needs a space after its colon" },
    { "camera: {fov: wide}", "1:15: fov: expected a number from 0.001 to 179, found \"wide\"" },
    { "camera: {eye: [0,5, 1, 2]}", "1:15: eye: expected [x, y, z], found a list of 4" },
    { "camera: {orbit: .nan}", "expected a number" },
    { "camera: {orbit: 1e300}", "past the limit of 1e+15" },
    { "render: {antialias: 2}", "antialias: expected 1, 4 or 16, found \"2\"" },
    { "render: {shadows: maybe}", "expected true or false" },
    { "nodes: [{shape: sphere, segments: 3.5}]", "expected a whole number from 3 to 2048" },
    { "background: #202830", "found nothing (put it in quotes: without them, # starts" },
    { "overlay:\n  - title: #3 the jar", "found nothing (put it in quotes" },
    { "nodes:\n  - model: jar #3.obj", "jar: No such file or directory (put it in quotes" },
    { "nodes:\n  - {shape: box, material: {color: #ff0000}}\n  - {shape: box}\n",
      "2:36: # starts a comment" },
    { "overlay: [{text: 'é #1'}, {text: No # 3}]\n\nnodes: []", "1:37: # starts a comment" },
    { "fog: {color: #fff,\n  end: 3}", "1:14: # starts a comment" },
    { "fog: {end: 3} # in (0, 9]\nnodes: a: b", "2:9: bad YAML" },
    { "overlay: [{text: Bronze, about 1900}]", "1:18: inside braces a comma ends the text" },
    { "overlay: [{text: Open at 9, shut at 17:00}]", "put the whole text in quotes" },
    { "overlay: [{text: Big, bold}]", "put the whole text in quotes" },
    { "overlay: [{text: A, name: a, set: {a.text: Hello, world}}]",
      "\"world\" is cut off from \"Hello\"" },
    { "overlay: [{text: Big, size:45}]", "needs a space after its colon" },
    { "overlay: [{text: A, align: mid}]", "expected left, center or right, found" },
    { "fog: {color: #202830}\nnodes: []", "put a colour in quotes" },
    { "nodes:\n\t- shape: box", "2:1: bad YAML: " },
    { "nodes:\n\t- shape: box", "indent with spaces" },
    { "nodes: [{model: \"C:\\Users\\a.obj\"}]", "put a Windows path in single quotes" },
    { "version:\xc2\xa0true\nnodes: []", "a no-break space" },
    { "```yaml\nnodes: []\n```", "remove the Markdown fence" },
    { "nodes: []\nfog: \x01", "2:6: this is not text" },
    { "nodes: []\n---\nnodes: []", "3:1: a second YAML document" },
    { "nodes: []\nnodes: []", "2:1: \"nodes\" is given twice; see line 1" },
    { "nodes: []\nNodes: []", "2:1: \"nodes\" is given twice" },
    { "nodes: &a [*a]", "1:12: the alias *a has no complete anchor" },
    { "fog: {<<: 3}", "<< takes a map" },
    { "lights: [{color: '#fff'}]", "1:10: lights: \"type\" is missing: ambient, directional," },
    { "lights: [{type: spot, angle: 9, inner_angle: 10}]", "wider than the angle, 9" },
    { "lights: [{type: spot, direction: [0, 0, 0]}]", "1:34: [0, 0, 0] is not a direction" },
    { "materials: {brass: {}}\nnodes: [{material: bras}]",
      "2:20: unknown material \"bras\"; did you mean \"brass\"?" },
    { "nodes: [{use: wheel}]", "unknown part \"wheel\"; none is defined" },
    { "parts: {a: {children: [{use: a}]}}\nnodes: [{use: a}]", "1:30: \"a\" uses itself" },
    { "nodes: [{name: arm}]\ncamera: {node: ram}", "did you mean \"arm\"?" },
    { "nodes: [{up: z}]", "\"up\" needs a \"model\"" },
    { "nodes: [{model: absent.obj}]", "t.yaml:1:17: " },
    { "nodes: [{matrix: [[1,0,0,0], [0,1,0,0], [0,0,1,0], [5,0,0,1]]}]", "the last row must be" },
    { "nodes: [{shape: lines, vertices: [[0,0,0], [1,0,0]], paths: [[0, 2]]}]", "no vertex 2" },
    { "nodes: [{shape: mesh, vertices: [[0,0,0], [1,0,0]]}]", "expected at least 3, found 2" },
    { "nodes: [{shape: points, vertices: [[0,0,0]], colors: []}]", "one for each vertex" },
    { "nodes: [{shape: extrude, outline: [[0,0], [1,1], [2,2]]}]", "it has no area" },
    { "nodes: [{shape: disc, hole: 1}]", "less than the radius" },
    { "nodes: [{shape: cone, to: [0, 0, 0]}]", "the same point" },
    { "nodes: [{shape: patch, points: [&r [&p [0,0,0], *p, *p, *p], *r, *r, *r, *r]}]",
      "not 5 by 4" },
    { "nodes: [{animate: {keys: [{time: 1}, {time: 1}]}}]", "1:45: time: each keyframe must be" },
    { "nodes: [{animate: {clip: a, keys: [{time: 1}]}}]", "unknown clip \"a\"" },
    { "camera: {near: 2, far: 1}", "1:24: far: must be beyond near" },
    { "camera: {near: 0}", "must be above 0 in perspective" },
    { "camera: {limits: {distance: [2, 1]}}", "the lower limit comes first" },
    { "cameras: {a: {use: b}, b: {use: a}}", "in a circle" },
    { "viewports: [{x: 0.5, width: 0.7}]", "off the screen" },
    { "fog: {start: 3, end: 2}", "beyond its start" },
    { "portals: [{between: [outside, hall], corners: [&p [0,0,0], *p, *p, *p]}]",
      "unknown room \"hall\"" },
    { "\"\\e[2J\": 1", "unknown key \"\\x1b[2J\"" },

    { "nodes: []", "t.yaml: --set camera.fov=x: fov: expected a number", "camera.fov=x" },
    { "nodes: []", "--set camera.fob=3: unknown key \"fob\"; did you mean \"fov\"?",
      "camera.fob=3" },
    { "{materials: {r\u00f6d: {}}, nodes: [{material: ro\u0308d}]}", "an accent is a character" },
    { "nodes: []", "expected KEY=VALUE", "camera" },
    { "nodes: [{}]", "no item \"2\" in a list of 1", "nodes.2.scale=1" },
    { "background: sky", "\"background\" is a single value", "background.top=#fff" },
    { "nodes: []", "--set camera.eye=[1,: bad YAML", "camera.eye=[1," },

    { "nodes: [{shape: box, grid: {count: [1000, 1000, 1000]}}]", "than the limit of 1000000" },
    { "nodes: [{ring: {count: 2000}, children: [{ring: {count: 2000}}]}]", "more nodes" },
    /* The missing model would be met first, if any node were made. */
    { "nodes: [{model: absent.obj}, {ring: {count: 450000}, children: [{animate: [&a {keys: "
      "[{time: 0}, {time: 1}, {time: 2}]}, *a, *a]}]}]",
      "more keyframes" },
    { "nodes: [{model: absent.obj}, {ring: {count: 300}, lights: [{type: point}]}]",
      "more lights than the limit of 256" },
    { "nodes: [{shape: patch, basis: b-spline, divisions: 1024, points: [&r [&p [0,0,0], *p, *p, "
      "*p, *p, *p, *p], *r, *r, *r, *r, *r]}]",
      "more triangles in shapes" },
    { "nodes:\n- model: absent.obj\n- &s {shape: sphere, segments: 2048}\n- *s\n- {<<: *s, scale: "
      "2}\n"
      "- {<<: *s, radius: 1}\n- {<<: *s, radius: 2}\n- {<<: *s, radius: 3}\n- {<<: *s, radius: 4}",
      "t.yaml:9:3: more triangles in shapes" },
    { "nodes:\n- model: absent.obj\n- {shape: patch, divisions: 1024, basis: b-spline, points: [&r "
      "[&p [0,0,0], *p, "
      "*p, *p, *p, *p], *r, *r, *r, *r, *r]}\n- {shape: box, displace: {detail: 512}}",
      "t.yaml:4:3: more triangles in shapes" },
    { "nodes: [{model: absent.obj}, &s {shape: plane, divisions: 1024}, {crease: 1, children: "
      "[*s]}, {crease: 2, "
      "children: [*s]}, {shape: sphere, segments: 2048}, {shape: torus, segments: 2048}, {shape: "
      "torus, segments: 2047}, "
      "{shape: plane, divisions: 1023}]",
      "more triangles in shapes" },
    { "nodes: [{model: absent.obj}, {shape: sphere, segments: 512, ring: {count: 10000}}]",
      "with instances counted" },
};

static void assert_refused(const char *text, const char *override, const char *message)
{
    struct error error;
    ck_assert_ptr_null(try_text(text, strlen(text), override, &error));
    ASSERT_HOLDS(error.message, message);
}

LOOP_TEST(a_fault_is_named_with_its_place, COUNT_OF(faults))
{
    assert_refused(faults[_i].text, faults[_i].override, faults[_i].message);
}

/* Each line refers to the one before it: twice for width, or from inside a list for depth. */
static const struct {
    const char *head, *before, *between, *after, *message;
} chains[] = {
    { "a0: &a0 [x]\n", "[*a", ", *a", "]", "more values than the limit of 8000000" },
    { "a0: &a0 [x]\n", "[*a", NULL, "]", "nesting is deeper than the limit of 256" },
    { "nodes: [{use: a30}]\nparts:\n a0: {}\n", "{children: [{use: a", "}, {use: a", "}]}",
      "more nodes" },
    { "nodes: [{use: a299}]\nparts:\n a0: {}\n", "{use: a", NULL, "}", "parts nest deeper" },
};

LOOP_TEST(a_short_file_cannot_ask_for_everything, COUNT_OF(chains))
{
    char *text;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    fputs(chains[_i].head, stream);
    const char *indent = strstr(chains[_i].head, "parts") ? " " : "";
    for (int i = 1; i < 300; i++) {
        fprintf(stream, "%sa%d: &a%d %s%d", indent, i, i, chains[_i].before, i - 1);
        if (chains[_i].between)
            fprintf(stream, "%s%d", chains[_i].between, i - 1);
        fprintf(stream, "%s\n", chains[_i].after);
    }
    fclose(stream);
    assert_refused(text, NULL, chains[_i].message);
    free(text);
}

TEST(deep_brackets_are_refused)
{
    static char text[100000];
    memset(text, '[', sizeof text - 1);
    assert_refused(text, NULL, "1:257: nesting is deeper");
}

static const char *const warnings[][2] = {
    { "materials: {a: {texture: absent.png}, b: {texture: absent.png}}", "absent.png" },
    { "environment: absent.hdr", "t.yaml:1:14: " },
    { "materials: {a: {roughness: 1, shininess: 3}}", "\"shininess\" is ignored" },
    { "materials: {a: {color: [255, 128, 0]}}", "1:24: color: [r, g, b] runs from 0 to 1" },
    { "overlay: [{image: absent.png}]", "t.yaml:1:19: " },
    { "overlay:\n- text: é\n- title: Éxhibit #3 the jar",
      "3:10: the text stops at \"Éxhibit\" (put it in quotes" },
    { "overlay:\n- text: A # a remark\n  size: 9 #small\n- text: 'B' #quoted\n- text: C #2",
      "stops at \"C\"" },
    { "overlay:\n- text: A\n  name: a\n  set:\n    a.text: Room #2", "stops at \"Room\"" },
    { "background: environment", "no environment" },
    { "nodes: [{animate: {keys: [{time: 0, rotate: {angle: 0}}, {time: 1, rotate: {angle: "
      "360}}]}}]",
      "a whole turn is lost" },
};

LOOP_TEST(what_only_spoils_the_look_is_one_warning, COUNT_OF(warnings))
{
    struct scene *scene = load_unlit(warnings[_i][0]);
    ck_assert_uint_eq(scene->warnings.count, 1);
    ASSERT_HOLDS(scene->warnings.items[0], warnings[_i][1]);
    scene_destroy(scene);
}
