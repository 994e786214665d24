/* The tools' names and keys. Naming a tool anywhere gives the scene that tool. */
#include "load/exhibit_reader.h"
#include "scene/tools/tools.h"

enum { MAX_EXPLODED_PARTS = 1024 };

#define TOOLS                                                                              \
    { "section", TOOL_SECTION }, { "explode", TOOL_EXPLODE }, { "measure", TOOL_MEASURE }, \
    {                                                                                      \
        "torch", TOOL_TORCH                                                                \
    }

const struct type tool_type = { CHOICES(TOOLS) };
const struct type tool_action_type = { CHOICES(TOOLS, { "reset", TOOL_RESET }) };
const struct type torch_position_type = { TYPE_LIST, .expected = "[x, y], each from -1 to 1", 2, 2,
                                          .item = A_NUMBER(-1, 1) };

const struct type length_unit_type = {
    CHOICES({ "mm", UNIT_MM }, { "cm", UNIT_CM }, { "m", UNIT_M }, { "km", UNIT_KM },
            { "in", UNIT_INCH }, { "ft", UNIT_FOOT }),
};

#define TOOL(member) INTO(struct tools, member)

static const struct key section_keys[] = {
    { "node", &type_name, "The node that is cut; by default, all." },
    { "amount", &type_share, "How much is cut away.", TOOL(state.amounts[TOOL_SECTION]) },
    { "normal", &type_vec3, "Points to the side that is cut away.", TOOL(state.normal) },
    { "caps", &type_bool, "Whether the cut is filled.", TOOL(section.is_filled) },
    { "color", &type_color, "Of the caps; by default, that of each part." },
    { "hatch", &type_bool, "Whether the caps are striped.", TOOL(section.is_hatched) },
    { 0 },
};

static const struct key explode_keys[] = {
    { "node", &type_name, "The node that comes apart; by default, all." },
    { "amount", &type_share, "How far it has come apart.", TOOL(state.amounts[TOOL_EXPLODE]) },
    { "distance", A_NUMBER(0, 100), "A factor on every part's move.", TOOL(explosion.distance) },
    { "parts",
      EITHER(A_LIST_OF(1, MAX_EXPLODED_PARTS, &type_name),
             BY_NAME_UP_TO(MAX_EXPLODED_PARTS, &type_vec3)),
      "The nodes that move, each as a whole: a list, or a map that gives each its move." },
    { 0 },
};

static const struct key measure_keys[] = {
    { "node", &type_name, "The node that can be measured; by default, all." },
    { "amount", &type_share, "Above 0, taps measure.", TOOL(state.amounts[TOOL_MEASURE]) },
    { "model_unit", EITHER(&length_unit_type, &type_positive),
      "What a length of 1 is in the model: a unit, or a number of metres." },
    { "unit", &length_unit_type, "That lengths are shown in; by default, a metric one that suits.",
      TOOL(ruler.unit) },
    { "decimals", AN_INTEGER(0, 6), "By default, as many as give three digits.",
      TOOL(ruler.decimals) },
    { "decimal_mark", &overlay_text_type, "A point by default." },
    { "from", &type_vec3, "The first end, in the world." },
    { "to", &type_vec3, "The second end." },
    { 0 },
};

static const struct key torch_keys[] = {
    { "amount", &type_share, "How far it is on.", TOOL(state.amounts[TOOL_TORCH]) },
    { "position", &torch_position_type, "Where it shines from: rightwards and upwards of the eye.",
      TOOL(state.torch) },
    { "color", &type_color, "Of its light.", TOOL(torch.color) },
    { "intensity", &type_not_negative, "Of its light.", TOOL(torch.intensity) },
    { "dim", &type_share, "How much of all other light goes meanwhile.", TOOL(torch.dimming) },
    { 0 },
};

/* In the order of enum tool. */
static const struct key tools_keys[] = {
    { "section", A_MAP(section_keys), "A plane that cuts the scene open." },
    { "explode", A_MAP(explode_keys), "An exploded view." },
    { "measure", A_MAP(measure_keys), "The distance between two taps." },
    { "torch", A_MAP(torch_keys), "A light that a finger moves." },
    { 0 },
};

const struct type tools_type = { TYPE_MAP, .keys = tools_keys };

int reader_add_tool(const struct exhibit_reader *reader, enum tool tool)
{
    struct scene *scene = reader->scene;
    if (!scene->tools && !(scene->tools = tools_create()))
        return error_no_memory(reader->document->error);
    scene->tools->names[tool] = tools_keys[tool - TOOL_SECTION].name;
    return 0;
}

enum tool value_tool(const struct value *value)
{
    return value ? value_choice(value, &tool_action_type)->number : TOOL_NONE;
}

int reader_note_tool(const struct exhibit_reader *reader, const struct value *name)
{
    const enum tool tool = value_tool(name);
    return tool == TOOL_NONE || tool == TOOL_RESET ? 0 : reader_add_tool(reader, tool);
}
