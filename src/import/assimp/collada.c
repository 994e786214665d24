/* Rewrites Collada around the faults of assimp's reader:
 *
 * - It refuses every file with a morph. So the morphs are applied here, and taken out.
 * - It has only floats, which round survey coordinates to half a metre. So what lies far from zero
 *   is moved near it, inside a new node that moves it back by a whole number that a float holds. */
#include <ctype.h>
#include <stdio.h>

#include "import/assimp/markup.h"
#include "import/readers.h"
#include "import/soup.h"

/* Nearer to zero, floats are finer than a tenth of a millimetre in a model of metres. */
#define FAR_COORDINATE 1024.0

struct collada_numbers {
    ARRAY(double) list;
    bool is_read, is_changed, is_skinned;
    struct vec3 origin;
};

struct collada {
    struct import *import;
    struct markup markup;
    const struct markup_element *root;
    struct collada_numbers *numbers; /* for each element */
    bool *is_animated;               /* the same */
};

#define EACH_NAMED(element, within, name)               \
    for (const struct markup_element *(element) = NULL; \
         ((element) = markup_next(within, name, element));)

/* It stumbles over blanks before the numbers in an element. */
static void trim_content(struct bytes *text)
{
    size_t size = 0;
    for (size_t i = 0; i < text->size; i++)
        if (size == 0 || text->data[size - 1] != '>' || !isspace((uint8_t)text->data[i]))
            text->data[size++] = text->data[i];
    text->size = size;
    text->data[size] = '\0';
}

static const struct markup_element *
follow(const struct collada *collada, const struct markup_element *element, const char *attribute)
{
    return markup_find(&collada->markup, markup_attribute(element, attribute));
}

/* The source behind an input. The semantic is given in lower case. */
static const struct markup_element *find_source(const struct collada *collada,
                                                const struct markup_element *within,
                                                const char *semantic)
{
    EACH_NAMED (input, within, "input")
        if (word_is(markup_attribute(input, "semantic"), semantic))
            return follow(collada, input, "source");
    return NULL;
}

static struct collada_numbers *numbers_in(struct collada *collada,
                                          const struct markup_element *element)
{
    if (!element)
        return NULL;
    struct collada_numbers *numbers = &collada->numbers[element - collada->root];
    double value;
    for (const char *at = element->content; !numbers->is_read && at < element->content_end &&
                                            (at = number_parse(at + strspn(at, " \t\n"), &value));)
        PUSH(&numbers->list, value);
    numbers->is_read = true;
    return numbers;
}

/* NULL unless they are three plain numbers a vertex. */
static struct collada_numbers *positions_of(struct collada *collada,
                                            const struct markup_element *geometry)
{
    const struct markup_element *source =
        find_source(collada, markup_next(geometry, "vertices", NULL), "position");
    const struct markup_element *accessor = markup_next(source, "accessor", NULL);
    const struct word offset = markup_attribute(accessor, "offset");
    if (!word_is(markup_attribute(accessor, "stride"), "3") ||
        (offset.length > 0 && !word_is(offset, "0")))
        return NULL;
    return numbers_in(collada, markup_next(source, "float_array", NULL));
}

/* The morph, if the element is a controller with one. */
static const struct markup_element *morph_in(const struct markup_element *element)
{
    return markup_is(element, "controller") ? markup_next(element, "morph", NULL) : NULL;
}

static void apply_morph(struct collada *collada, const struct markup_element *morph)
{
    const struct markup_element *inputs = markup_next(morph, "targets", NULL);
    const struct markup_element *targets = find_source(collada, inputs, "morph_target");
    const struct markup_element *names =
        markup_next(targets, "idref_array", NULL) ?: markup_next(targets, "name_array", NULL);
    const struct collada_numbers *weights = numbers_in(
        collada, markup_next(find_source(collada, inputs, "morph_weight"), "float_array", NULL));
    struct collada_numbers *base = positions_of(collada, follow(collada, morph, "source"));
    if (!names || !weights || !base)
        return;
    const bool is_relative = word_is(markup_attribute(morph, "method"), "relative");
    double *offsets = NEW(double, base->list.count);
    struct word name = { names->content, 0 };
    for (size_t i = 0; i < weights->list.count; i++) {
        name.text += name.length + strspn(name.text + name.length, " \t\n");
        name.length = strcspn(name.text, " \t\n<");
        const double weight = weights->list.items[i];
        const struct collada_numbers *target =
            weight != 0 ? positions_of(collada, markup_find(&collada->markup, name)) : NULL;
        const bool fits = target && target->list.count == base->list.count;
        if (weight != 0 && !fits)
            import_warn(collada->import, "a morph target is left out: it does not fit its mesh");
        for (size_t k = 0; fits && k < base->list.count; k++)
            offsets[k] +=
                weight * (target->list.items[k] - (is_relative ? 0 : base->list.items[k]));
        base->is_changed |= fits;
    }
    for (size_t k = 0; k < base->list.count; k++)
        base->list.items[k] += offsets[k];
    free(offsets);
}

/* Has a reference to a morph lead to its mesh. Gives what it then leads to. */
static const struct markup_element *
bypass_morph(struct collada *collada, const struct markup_element *element, const char *attribute)
{
    const struct markup_element *morph = morph_in(follow(collada, element, attribute));
    if (!morph)
        return follow(collada, element, attribute);
    const struct word old = markup_attribute(element, attribute),
                      base = markup_attribute(morph, "source");
    markup_replace(&collada->markup, old.text, old.text + old.length,
                   must_have(strndup(base.text, base.length)));
    return follow(collada, morph, "source");
}

static void resolve_controllers(struct collada *collada)
{
    EACH_NAMED (controller, collada->root, "controller") {
        if (!morph_in(controller))
            continue;
        apply_morph(collada, morph_in(controller));
        markup_replace(&collada->markup, controller->start, controller->end, NEW(char, 1));
    }
    EACH_NAMED (skin, collada->root, "skin") {
        struct collada_numbers *positions =
            positions_of(collada, bypass_morph(collada, skin, "source"));
        if (positions)
            positions->is_skinned = true;
    }
}

/* assimp writes the values of a channel that moves no transform out of bounds. */
static void check_channel(struct collada *collada, const struct markup_element *channel)
{
    const struct word target = markup_attribute(channel, "target");
    const struct word id = { target.text, MIN(strcspn(target.text, "/("), target.length) };
    const struct markup_element *element = markup_find(&collada->markup, id);
    const bool is_morph = markup_is(markup_parent(&collada->markup, element), "morph") ||
                          morph_in(element) ||
                          memmem(target.text, target.length, "morph-weights", 13);
    if (markup_is(element, "node"))
        collada->is_animated[element - collada->root] = true;
    if (is_morph)
        import_warn(collada->import,
                    "the animation of morph targets is left out; export it as glTF");
    else if (element && !markup_is(element, "node"))
        import_warn(collada->import, "the animation of anything but nodes is left out");
    /* It passes over a target with two slashes. */
    if (target.length > 0 && (is_morph || !memchr(target.text, '/', target.length)))
        markup_replace(&collada->markup, target.text, target.text, must_have(strdup("//")));
}

/* Whole numbers that floats hold, and that assimp parses exactly; zero if none is needed. */
static struct vec3 coarse_part(struct vec3 place)
{
    const double distance = vec3_length(place);
    if (!(distance > FAR_COORDINATE && distance < MODEL_MAX_COORDINATE))
        return (struct vec3){ 0 };
    return (struct vec3){ rintf((float)place.x), rintf((float)place.y), rintf((float)place.z) };
}

static char *opening_of_move(struct vec3 by, const char *more)
{
    return string_format("<node><translate>%.0f %.0f %.0f</translate>%s", by.x, by.y, by.z, more);
}

static void center_positions(struct collada_numbers *positions)
{
    if (!positions || positions->is_skinned || vec3_length(positions->origin) > 0)
        return;
    struct vec3 *points = (void *)positions->list.items;
    const uint32_t count = (uint32_t)(positions->list.count / 3);
    positions->origin = coarse_part(positions_find_origin(points, count));
    positions->is_changed |= vec3_length(positions->origin) > 0;
    for (uint32_t i = 0; i < count; i++)
        points[i] = vec3_sub(points[i], positions->origin);
}

static void center_instance(struct collada *collada, const struct markup_element *instance)
{
    struct collada_numbers *positions =
        positions_of(collada, bypass_morph(collada, instance, "url"));
    center_positions(positions);
    if (!positions || vec3_length(positions->origin) == 0)
        return;
    struct markup *markup = &collada->markup;
    markup_replace(markup, instance->start, instance->start + 1,
                   opening_of_move(positions->origin, "<"));
    markup_replace(markup, instance->end - 1, instance->end, must_have(strdup("></node>")));
}

/* Each half of a far move gets a node, since assimp multiplies those of one node as floats. */
static void split_move(struct collada *collada, const struct markup_element *transform)
{
    const struct markup_element *node = markup_parent(&collada->markup, transform);
    if (!markup_is(node, "node") || collada->is_animated[node - collada->root] ||
        word_is(markup_attribute(node, "type"), "joint"))
        return;
    for (const struct markup_element *earlier = node + 1; earlier < transform; earlier++)
        if (markup_is(earlier, "node") || !strncmp(earlier->name.text, "instance_", 9))
            return;
    struct collada_numbers *numbers = numbers_in(collada, transform);
    const size_t stride = markup_is(transform, "matrix") ? 4 : 1;
    if (numbers->list.count != (stride == 4 ? 16 : 3))
        return;
    double *x = &numbers->list.items[stride - 1], *y = x + stride, *z = y + stride;
    const struct vec3 coarse = coarse_part((struct vec3){ *x, *y, *z });
    if (vec3_length(coarse) == 0)
        return;
    *x -= coarse.x;
    *y -= coarse.y;
    *z -= coarse.z;
    numbers->is_changed = true;
    markup_replace(&collada->markup, transform->start, transform->start + 1,
                   opening_of_move(coarse, "<node><"));
    markup_replace(&collada->markup, node->content_end, node->content_end,
                   must_have(strdup("</node></node>")));
}

static void write_numbers(struct collada *collada, const struct markup_element *element,
                          const struct collada_numbers *numbers)
{
    enum { LONGEST = sizeof "-1.234567891e+308 " };
    char *text = NEW(char, numbers->list.count *LONGEST + 1), *end = text;
    for (size_t i = 0; i < numbers->list.count; i++)
        end += snprintf(end, LONGEST, "%.10g ", numbers->list.items[i]);
    markup_replace(&collada->markup, element->content, element->content_end, text);
}

static void mend(struct collada *collada)
{
    const struct markup_element *root = collada->root;
    EACH_NAMED (channel, root, "channel")
        check_channel(collada, channel);
    resolve_controllers(collada);
    for (size_t i = 0; i <= root->descendant_count; i++) {
        if (markup_is(root + i, "instance_geometry") || markup_is(root + i, "instance_controller"))
            center_instance(collada, root + i);
        else if (markup_is(root + i, "translate") || markup_is(root + i, "matrix"))
            split_move(collada, root + i);
        else if (markup_is(root + i, "spline") || markup_is(root + i, "brep"))
            import_warn(collada->import, "curves and solids are left out; export them as polygons");
        else if (markup_is(root + i, "ph"))
            import_warn(collada->import, "polygons with holes are left out; export triangles");
    }
}

void collada_tidy(struct import *import, struct bytes *text)
{
    trim_content(text);
    struct collada collada = { import };
    markup_init(&collada.markup, text);
    const size_t count = collada.markup.elements.count;
    collada.root = collada.markup.elements.items;
    collada.numbers = NEW(struct collada_numbers, count);
    collada.is_animated = NEW(bool, count);
    if (count > 0)
        mend(&collada);
    for (size_t i = 0; i < count; i++) {
        if (collada.numbers[i].is_changed)
            write_numbers(&collada, collada.root + i, &collada.numbers[i]);
        ARRAY_FINISH(&collada.numbers[i].list);
    }
    free(collada.numbers);
    free(collada.is_animated);
    markup_finish(&collada.markup);
}
