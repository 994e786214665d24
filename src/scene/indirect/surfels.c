/* Each triangle is drawn, a little fatter than it is, into the columns of every facing that its
 * pixels may ask for. A column keeps one spot for each surface that crosses it. */
#include "scene/indirect/surfels.h"

#include <errno.h>

/* All in steps of the lattice. A triangle that touches a column is within 0.71 of its middle; the
 * rest of the reach is for levels of detail that stray from the traced one. */
static const float REACH = 0.9f, LIFT = 0.02f, INSET = 0.15f;
/* A pixel on a triangle's edge is shaded at its middle, which at a slant lies well outside. Wide
 * triangles can afford to reach that far. */
static const float MOST_REACH = 3, REACH_PER_WIDTH = 0.25f;
/* A column tells apart only surfaces that are a step apart. Lower relief is part of its ground. */
static const float SAME_DEPTH = 1, SAME_SLOPE = 2, SMOOTH_STEP = 1;
/* Of two spots that are as near to the middle, the outer is the one that shows. */
static const float OUTER_BONUS = 0.02f;

/* A normal counts for each axis that has this share of its largest component. */
static const float FACING_SHARE = 0.6f, SIMPLIFIED_FACING_SHARE = 0.25f;

struct column_spot {
    float4 weights;    /* of the triangle's corners */
    float position[3]; /* across and along the column */
    float distance2;   /* from its middle */
    float slope2;      /* of the triangle, up to SAME_SLOPE's */
    uint32_t facet;
    uint32_t next; /* 1 more than the index of the next deeper one; 0: none */
    bool is_back;
};

struct facing_columns {
    uint32_t sides[2];
    float outwards; /* 1 or -1 */
    uint32_t *heads;
    ARRAY(struct column_spot) spots;
    uint32_t count, first_cell; /* of the spots that are still in a column */
    bool failed;
};

struct surfel_placing {
    const struct facets *facets;
    struct light_field *field;
    struct surfel *surfels;
    uint16_t *facings; /* for each facet, a bit for each of its front's, and 8 up of its back's */
    struct facing_columns columns[FACINGS];
    const atomic_bool *cancelled;
};

static uint16_t facings_of(const struct facet_look *look)
{
    const float share = look->flags & FACET_SIMPLIFIED ? SIMPLIFIED_FACING_SHARE : FACING_SHARE;
    uint32_t front = 0, back = 0;
    for (int corner = 0; corner < 3; corner++) {
        float normal[3];
        direction_unpack(look->normals[corner], normal);
        const float least = share * fabsf(normal[facing_of(normal) / 2]);
        for (uint32_t axis = 0; axis < 3; axis++) {
            const uint32_t counts = fabsf(normal[axis]) >= least, down = normal[axis] < 0;
            front |= counts << (2 * axis + down);
            back |= counts << (2 * axis + !down);
        }
    }
    return (uint16_t)(front | (look->flags & FACET_TWO_SIDED ? back << 8 : 0));
}

static float weigh(float4 weights, float4 corners)
{
    const float4 products = weights * corners;
    return products[0] + products[1] + products[2];
}

/* The weights of the point of a flat triangle that is nearest to the origin. */
static float4 nearest_point(float4 x, float4 y, float *distance2)
{
    const float4 dx = edges_of(x), dy = edges_of(y), areas = x * dy - y * dx;
    const float area = areas[0] + areas[1] + areas[2];
    if (fabsf(area) > 1e-6f && least_corner(areas * area) > 0) {
        *distance2 = 0;
        return (float4){ areas[1], areas[2], areas[0] } / area;
    }
    const float4 along =
        min4(max4(-(x * dx + y * dy) / (dx * dx + dy * dy + 1e-12f), all4(0)), all4(1));
    x += along * dx;
    y += along * dy;
    const float4 squares = x * x + y * y;
    *distance2 = least_corner(squares);
    const int edge = squares[0] == *distance2 ? 0 : squares[1] == *distance2 ? 1 : 2;
    float4 weights = { 0 };
    weights[edge] = 1 - along[edge];
    weights[(edge + 1) % 3] = along[edge];
    return weights;
}

static bool on_one_surface(const struct column_spot *a, const struct column_spot *b)
{
    const float x = a->position[0] - b->position[0], y = a->position[1] - b->position[1];
    const float excess = fabsf(a->position[2] - b->position[2]) - SAME_DEPTH;
    return excess <= 0 || excess * excess <= MAX(a->slope2, b->slope2) * (x * x + y * y);
}

static bool is_better(const struct column_spot *a, const struct column_spot *b, float outwards)
{
    return a->distance2 - b->distance2 < OUTER_BONUS * outwards * (a->position[2] - b->position[2]);
}

/* It takes the place of all that lie on its surface, unless one of them is better. */
static void offer_spot(struct facing_columns *columns, uint32_t column, struct column_spot spot)
{
    if (!ARRAY_RESERVE(&columns->spots, columns->spots.count + 1)) {
        columns->failed = true;
        return;
    }
    struct column_spot *spots = columns->spots.items;
    for (uint32_t next = columns->heads[column]; next; next = spots[next - 1].next)
        if (on_one_surface(&spots[next - 1], &spot) &&
            !is_better(&spot, &spots[next - 1], columns->outwards))
            return;
    uint32_t *place = &columns->heads[column], freed = 0;
    for (uint32_t *link = place; *link;) {
        struct column_spot *known = &spots[*link - 1];
        if (on_one_surface(known, &spot)) {
            freed = *link;
            *link = known->next;
            columns->count--;
            continue;
        }
        link = &known->next;
        place = known->position[2] < spot.position[2] ? link : place;
    }
    spot.next = *place;
    *place = freed ? freed : (uint32_t)++columns->spots.count;
    spots[*place - 1] = spot;
    columns->count++;
}

/* The columns whose middles are within reach of a span. */
static void columns_near(const float span[2], float reach, uint32_t side, int32_t range[2])
{
    range[0] = (int32_t)CLAMP(span[0] - reach + 0.5f, 0, (float)side);
    range[1] = (int32_t)CLAMP(span[1] + reach + 0.5f, 0, (float)side);
}

static float reach_of(float4 x, float4 y)
{
    const float4 dx = edges_of(x), dy = edges_of(y);
    const float width =
        fabsf(dx[0] * dy[1] - dy[0] * dx[1]) / sqrtf(greatest_corner(dx * dx + dy * dy) + 1e-12f);
    return CLAMP(width * REACH_PER_WIDTH, REACH, MOST_REACH);
}

static void draw_facet(struct facing_columns *columns, const float4 corners[3],
                       struct column_spot spot)
{
    const float4 x = corners[0], y = corners[1];
    const float reach = reach_of(x, y);
    const struct edge_bounds edges = edge_bounds_of(x, y);
    int32_t rows[2], run[2];
    columns_near((float[]){ least_corner(y), greatest_corner(y) }, reach, columns->sides[1], rows);
    for (int32_t row = rows[0]; row < rows[1]; row++) {
        const float middle = (float)row + 0.5f;
        float span[] = { least_corner(x), greatest_corner(x) };
        edge_bounds_narrow(&edges, middle - reach, middle + reach, span);
        columns_near(span, reach, columns->sides[0], run);
        for (int32_t i = run[0]; i < run[1]; i++) {
            spot.weights = nearest_point(x - ((float)i + 0.5f), y - middle, &spot.distance2);
            if (spot.distance2 > reach * reach)
                continue;
            for (int axis = 0; axis < 3; axis++)
                spot.position[axis] = weigh(spot.weights, corners[axis]);
            offer_spot(columns, (uint32_t)row * columns->sides[0] + (uint32_t)i, spot);
        }
    }
}

static void draw_facing(void *data, uint32_t facing, uint32_t worker)
{
    (void)worker;
    struct surfel_placing *placing = data;
    const struct field_shape *shape = &placing->field->shape;
    struct facing_columns columns = { .sides = { shape->sides[facing_axis(facing, 0)],
                                                 shape->sides[facing_axis(facing, 1)] } };
    columns.outwards = facing % 2 ? -1 : 1;
    columns.heads = calloc((size_t)columns.sides[0] * columns.sides[1], sizeof *columns.heads);
    columns.failed = !columns.heads;
    const size_t count = placing->facets->shapes.count;
    for (uint32_t i = 0; i < count && !columns.failed && !*placing->cancelled; i++) {
        const uint32_t sides = placing->facings[i] >> facing & 0x101;
        if (!sides)
            continue;
        float4 corners[3];
        for (uint32_t k = 0; k < 3; k++)
            corners[k] = placing->facets->shapes.items[i].corners[facing_axis(facing, k)] *
                             shape->resolution +
                         FIELD_MARGIN;
        const float along = placing->facets->looks.items[i].face[facing / 2];
        const float slope2 = 1 / MAX(along * along, 1 / (1 + SAME_SLOPE * SAME_SLOPE)) - 1;
        draw_facet(&columns, corners,
                   (struct column_spot){ .slope2 = slope2, .facet = i, .is_back = !(sides & 1) });
    }
    placing->columns[facing] = columns;
}

/* A spot on an edge may lie in the next wall, so it is moved towards the triangle's middle. */
static float4 inset_weights(const struct column_spot *spot, const struct facet *facet,
                            float resolution)
{
    if (least_corner(spot->weights) > 1e-4f)
        return spot->weights;
    const float4 inwards = 1.0f / 3 - spot->weights;
    const struct vec3 way = { weigh(inwards, facet->corners[0]), weigh(inwards, facet->corners[1]),
                              weigh(inwards, facet->corners[2]) };
    return spot->weights + inwards * (float)fmin(INSET / (vec3_length(way) * resolution), 0.5);
}

static struct surfel make_surfel(const struct surfel_placing *placing,
                                 const struct column_spot *spot)
{
    const struct facet *facet = &placing->facets->shapes.items[spot->facet];
    const float resolution = placing->field->shape.resolution;
    const float4 weights = inset_weights(spot, facet, resolution);
    struct vec3 normal = { 0 };
    for (int corner = 0; corner < 3; corner++) {
        float own[3];
        direction_unpack(placing->facets->looks.items[spot->facet].normals[corner], own);
        normal =
            vec3_add(normal, vec3_scale(vec3_normalize(vec3_from_floats(own)), weights[corner]));
    }
    const double side = spot->is_back ? -1 : 1;
    const struct vec3 face = vec3_from_floats(placing->facets->looks.items[spot->facet].face);
    /* Normals that point into the surface would gather no light at all. */
    normal = vec3_dot(normal, face) > 0.1 ? vec3_normalize(normal) : face;
    struct surfel surfel = { .facet = spot->facet };
    vec3_to_floats(vec3_scale(normal, side), surfel.normal);
    vec3_to_floats(vec3_scale(face, side), surfel.face);
    for (int axis = 0; axis < 3; axis++)
        surfel.position[axis] = weigh(weights, facet->corners[axis]) * resolution + FIELD_MARGIN +
                                LIFT * surfel.face[axis];
    return surfel;
}

/* Each cell takes over halfway from the last, or a step later if that bit is taken. */
static void index_column(const struct surfel_placing *placing, uint32_t facing,
                         struct field_slab *slab, uint32_t first, uint32_t end)
{
    const struct field_shape *shape = &placing->field->shape;
    const uint32_t *sides = placing->columns[facing].sides, axis = facing / 2;
    uint32_t cell = first < end ? first : shape->cell_count - 1, depth = 0;
    for (uint32_t top = 0; top < shape->sides[axis];
         top += SLAB_DEPTH, slab += (size_t)sides[0] * sides[1]) {
        *slab = (struct field_slab){ .first_cell = cell };
        for (; cell + 1 < end; cell++) {
            const struct surfel *pair = &placing->surfels[cell];
            const uint32_t halfway =
                (uint32_t)((pair[0].position[axis] + pair[1].position[axis]) / 2 + 0.5f);
            depth = MAX(depth, halfway);
            if (depth >= top + SLAB_DEPTH)
                break;
            slab->steps |= 1U << (depth++ - top);
        }
    }
}

static void list_facing(void *data, uint32_t facing, uint32_t worker)
{
    (void)worker;
    const struct surfel_placing *placing = data;
    const struct facing_columns *columns = &placing->columns[facing];
    struct field_slab *slabs =
        placing->field->slabs + field_first_slab(&placing->field->shape, facing);
    uint32_t cell = columns->first_cell;
    for (uint32_t i = 0; i < columns->sides[0] * columns->sides[1]; i++) {
        const uint32_t first = cell;
        for (uint32_t next = columns->heads[i]; next; next = columns->spots.items[next - 1].next) {
            struct surfel *surfel = &placing->surfels[cell++];
            *surfel = make_surfel(placing, &columns->spots.items[next - 1]);
            surfel->column[0] = (uint16_t)(i % columns->sides[0]);
            surfel->column[1] = (uint16_t)(i / columns->sides[0]);
            surfel->facing = facing;
        }
        index_column(placing, facing, &slabs[i], first, cell);
    }
}

static int list_surfels(struct surfel_placing *placing, struct pool *pool)
{
    struct light_field *field = placing->field;
    uint32_t count = 0;
    for (struct facing_columns *columns = placing->columns; columns < placing->columns + FACINGS;
         columns++) {
        if (columns->failed)
            return -ENOMEM;
        columns->first_cell = count;
        count += columns->count;
    }
    field->shape.cell_count = count + 1;
    field->slabs = allocate_aligned(field_slab_bytes(&field->shape), 1);
    placing->surfels = calloc(count + 1, sizeof *placing->surfels);
    if (!field->slabs || !placing->surfels)
        return -ENOMEM;
    pool_run(pool, list_facing, placing, FACINGS);
    return 0;
}

int surfels_place(struct surfel **surfels, struct light_field *field, const struct facets *facets,
                  const float size[3], float resolution, struct pool *pool,
                  const atomic_bool *cancelled)
{
    *surfels = NULL;
    *field = (struct light_field){ .shape.resolution = resolution };
    for (int axis = 0; axis < 3; axis++)
        field->shape.sides[axis] = (uint32_t)(size[axis] * resolution + 2 * FIELD_MARGIN) + 1;
    struct surfel_placing placing = { .facets = facets, .field = field, .cancelled = cancelled };
    placing.facings = calloc(facets->looks.count + 1, sizeof *placing.facings);
    if (!placing.facings)
        return -ENOMEM;
    for (size_t i = 0; i < facets->looks.count; i++)
        placing.facings[i] = facings_of(&facets->looks.items[i]);
    pool_run(pool, draw_facing, &placing, FACINGS);
    const int result = *cancelled ? -ECANCELED : list_surfels(&placing, pool);
    for (uint32_t facing = 0; facing < FACINGS; facing++) {
        free(placing.columns[facing].heads);
        ARRAY_FINISH(&placing.columns[facing].spots);
    }
    free(placing.facings);
    *surfels = placing.surfels;
    return result;
}

uint32_t surfel_abreast(const struct surfel *surfel, const struct light_field *field, int32_t right,
                        int32_t up)
{
    float position[3];
    position[facing_axis(surfel->facing, 0)] = (float)(surfel->column[0] + right) + 0.5f;
    position[facing_axis(surfel->facing, 1)] = (float)(surfel->column[1] + up) + 0.5f;
    position[surfel->facing / 2] = surfel->position[surfel->facing / 2];
    return field_find_cell(field, surfel->facing, position);
}

int32_t surfel_neighbour(const struct surfel *surfels, const struct light_field *field,
                         uint32_t index, int32_t right, int32_t up)
{
    const struct surfel *own = &surfels[index];
    const uint32_t x = facing_axis(own->facing, 0), y = facing_axis(own->facing, 1);
    const uint32_t z = own->facing / 2;
    float guess[3], way[3];
    guess[x] = (float)(own->column[0] + right) + 0.5f;
    guess[y] = (float)(own->column[1] + up) + 0.5f;
    const float rise = own->normal[x] * (guess[x] - own->position[x]) +
                       own->normal[y] * (guess[y] - own->position[y]);
    guess[z] =
        own->position[z] - rise / copysignf(MAX(fabsf(own->normal[z]), 0.4f), own->normal[z]);
    const uint32_t cell = field_find_cell(field, own->facing, guess);
    if (cell == index || cell == field->shape.cell_count - 1)
        return NONE;
    const struct surfel *other = &surfels[cell];
    for (int axis = 0; axis < 3; axis++)
        way[axis] = other->position[axis] - own->position[axis];
    /* On one smooth surface, each lies as far below the other's plane. */
    const float step = fabsf(dot3(way, own->normal) + dot3(way, other->normal)) / 2;
    return step < SMOOTH_STEP && fabsf(way[z]) < 3 * SAME_SLOPE ? (int32_t)cell : NONE;
}
