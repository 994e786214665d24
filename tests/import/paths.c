#include "base/path.h"
#include "import/fixture.h"

static const char *const resolutions[][2] = {
    { "a.png", "shop/a.png" },
    { "A.PNG", "shop/a.png" },
    { ".\\Maps\\\\b.png", "shop/./maps/b.png" },
    { "..\\top.png", "shop/../top.png" },
    { "D:\\work\\maps\\a.png", "shop/maps/a.png" },
    { "file:///home/artist/a.png", "shop/a.png" },
    { "c.png", "shop/Textures/c.png" },
    { "\xc3\x89T\xc3\x89.png", "shop/e\xcc\x81te\xcc\x81.png" },
    { "\xc3\xa4\xc3\xb3\xc3\xa1.png", "shop/\xd0\xb4\xd1\x83\xd0\xb1.png" }, /* Windows-1251 */
};

LOOP_TEST(a_name_from_another_machine_finds_its_file, COUNT_OF(resolutions))
{
    put("shop/maps/b.png", "");
    for (size_t i = 0; i < COUNT_OF(resolutions); i++)
        put(resolutions[i][1], "");
    bool found = false;
    char *path = path_resolve("shop/model.obj", resolutions[_i][0], &found);
    ck_assert_str_eq(path, resolutions[_i][1]);
    ck_assert(found);
    free(path);
}

TEST(a_missing_file_has_the_place_where_it_was_expected)
{
    scratch_enter();
    bool found = true;
    char *path = path_resolve("shop/model.obj", "maps\\gone.png", &found);
    ck_assert_str_eq(path, "shop/maps/gone.png");
    ck_assert(!found);
    free(path);
}
