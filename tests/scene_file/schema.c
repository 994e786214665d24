#include "schema.h"

#include <jansson.h>
#include <stdio.h>

#include "base/color_names.h"
#include "load/scene_file.h"

struct schema_object {
    json_t *definitions, *properties, *required, *names;
};

static json_t *describe(json_t *definitions, const struct type *type);

static json_t *number(double value)
{
    return value == floor(value) ? json_integer((json_int_t)value) : json_real(value);
}

static json_t *reference(const char *name, const char *suffix)
{
    return json_pack("{s:s++}", "$ref", "#/definitions/", name, suffix);
}

static json_t *with_range(json_t *schema, const struct type *type, const char *low,
                          const char *high)
{
    if (type_has_range(type)) {
        json_object_set_new(schema, type->above_low ? "exclusiveMinimum" : low, number(type->low));
        json_object_set_new(schema, high, number(type->high));
    }
    return schema;
}

static int add_key(const struct key *key, void *data)
{
    const struct schema_object *object = data;
    json_t *schema = describe(object->definitions, key->type);
    /* Draft 7 ignores whatever stands beside a reference. */
    if (json_object_get(schema, "$ref"))
        schema = json_pack("{s:[o]}", "allOf", schema);
    json_object_set_new(schema, "description", json_string(key->help));
    json_object_set_new(object->properties, key->name, schema);
    json_array_append_new(object->names, json_string(key->name));
    if (key->required)
        json_array_append_new(object->required, json_string(key->name));
    return 0;
}

/* Adds the keys to `schema`, and returns a schema that admits just their names. */
static json_t *add_keys(json_t *schema, json_t *definitions, const struct key *keys)
{
    struct schema_object object = { definitions, json_object(), json_array(), json_array() };
    keys_visit(keys, add_key, &object);
    json_object_set_new(schema, "properties", object.properties);
    if (json_array_size(object.required) > 0) {
        json_object_set_new(schema, "type", json_string("object"));
        json_object_set(schema, "required", object.required);
    }
    json_decref(object.required);
    return json_pack("{s:o}", "enum", object.names);
}

/* One condition for each choice of the selector, and one for its absence. */
static json_t *describe_variants(json_t *definitions, const struct type *type)
{
    const char *selector = type->selector;
    json_t *variants = json_pack("[{s:{s:[s]},s:{s:o}}]", "if", "required", selector, "else",
                                 "propertyNames", reference(type->name, "_key"));
    const struct choice *choice = keys_find(type->keys, selector)->type->choices;
    for (; choice->name; choice++) {
        json_t *then = json_object(), *names = add_keys(then, definitions, choice->keys);
        json_t *options = json_pack("[o]", reference(type->name, "_key"));
        if (choice->keys)
            json_array_append(options, names);
        json_decref(names);
        json_object_set_new(then, "propertyNames", json_pack("{s:o}", "anyOf", options));
        json_array_append_new(variants, json_pack("{s:{s:s,s:[s],s:{s:{s:s}}},s:o}", "if", "type",
                                                  "object", "required", selector, "properties",
                                                  selector, "const", choice->name, "then", then));
    }
    return variants;
}

static json_t *collection(const struct type *type, const char *kind)
{
    return type_may_be_empty(type) ? json_pack("{s:[ss]}", "type", kind, "null")
                                   : json_pack("{s:s}", "type", kind);
}

static json_t *describe_map(json_t *definitions, const struct type *type)
{
    json_t *schema = collection(type, "object"), *names = add_keys(schema, definitions, type->keys);
    if (type->selector) {
        char name[64];
        snprintf(name, sizeof name, "%s_key", type->name);
        json_object_set(definitions, name, names);
        json_object_set_new(schema, "allOf", describe_variants(definitions, type));
    } else {
        json_object_set_new(schema, "additionalProperties", json_false());
    }
    json_decref(names);
    return schema;
}

static json_t *describe_items(json_t *definitions, const struct type *type)
{
    const bool is_list = type->kind == TYPE_LIST;
    json_t *schema = collection(type, is_list ? "array" : "object");
    json_object_set_new(schema, is_list ? "items" : "additionalProperties",
                        describe(definitions, type->item));
    return is_list ? with_range(schema, type, "minItems", "maxItems")
                   : with_range(schema, type, "minProperties", "maxProperties");
}

static json_t *describe_choices(const struct type *type)
{
    json_t *names = json_array();
    double value;
    for (const struct choice *choice = type->choices; choice->name; choice++)
        json_array_append_new(names, scalar_to_number(choice->name, &value)
                                         ? number(value)
                                         : json_string(choice->name));
    return json_pack("{s:o}", "enum", names);
}

static json_t *describe_color(void)
{
    json_t *names = json_array();
    for (size_t i = 0; i < color_name_count; i++)
        json_array_append_new(names, json_string(color_names[i].name));
    return json_pack("{s:s,s:[{s:s},{s:o}]}", "type", "string", "anyOf", "pattern",
                     "^#([0-9a-fA-F]{3}){1,2}$", "enum", names);
}

static json_t *describe_options(json_t *definitions, const struct type *type)
{
    json_t *options = json_array();
    for (const struct type *const *option = type->options; *option; option++)
        json_array_append_new(options, describe(definitions, *option));
    return json_pack("{s:o,s:{s:s}}", "anyOf", options, "not", "type", "null");
}

static json_t *spell_out(json_t *definitions, const struct type *type)
{
    switch (type->kind) {
    case TYPE_BOOL:
        return json_pack("{s:[bbii]}", "enum", true, false, 1, 0);
    case TYPE_NUMBER:
    case TYPE_INTEGER:
        return with_range(
            json_pack("{s:s}", "type", type->kind == TYPE_NUMBER ? "number" : "integer"), type,
            "minimum", "maximum");
    case TYPE_TEXT:
        return with_range(json_pack("{s:[sss]}", "type", "string", "number", "boolean"), type,
                          "minLength", "maxLength");
    case TYPE_HEX_COLOR:
        return describe_color();
    case TYPE_CHOICE:
        return describe_choices(type);
    case TYPE_LIST:
    case TYPE_NAMED:
        return describe_items(definitions, type);
    case TYPE_MAP:
        return describe_map(definitions, type);
    case TYPE_EITHER:
        break;
    }
    return describe_options(definitions, type);
}

static json_t *describe(json_t *definitions, const struct type *type)
{
    if (!type->name)
        return spell_out(definitions, type);
    if (!json_object_get(definitions, type->name)) {
        /* Claimed first, for a type that contains itself. */
        json_object_set_new(definitions, type->name, json_true());
        json_object_set_new(definitions, type->name, spell_out(definitions, type));
    }
    return reference(type->name, "");
}

char *schema_text(void)
{
    json_t *definitions = json_object();
    json_t *schema = json_pack("{s:s,s:s}", "$schema", "http://json-schema.org/draft-07/schema#",
                               "title", "vitrine scene");
    json_object_update_new(schema, describe(definitions, &scene_file_type));
    json_object_set_new(schema, "type", json_string("object"));
    json_object_set_new(schema, "definitions", definitions);
    char *text = json_dumps(schema, JSON_INDENT(1) | JSON_REAL_PRECISION(10));
    json_decref(schema);
    return text;
}
