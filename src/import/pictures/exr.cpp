/* OpenEXR through its C++ library. The C one lacks DWA compression before 3.1.7, and texture sites
 * use just that. */
#include <Iex.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfIO.h>
#include <ImfInputFile.h>
#include <ImfRgbaFile.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

extern "C" {
#include "import/pictures/module.h"
}

namespace
{

/* A multiple of the rows that any compression keeps together. */
constexpr int BAND_ROWS = 256;

class MemoryStream : public Imf::IStream
{
  public:
    explicit MemoryStream(const picture_job &job) : Imf::IStream("EXR"), job_(job)
    {
    }

    bool read(char *out, int count) override
    {
        if (count < 0 || position_ > job_.size || uint64_t(count) > job_.size - position_)
            throw Iex::InputExc("It is cut short.");
        std::memcpy(out, static_cast<const char *>(job_.data) + position_, size_t(count));
        position_ += uint64_t(count);
        return position_ < job_.size;
    }
    uint64_t tellg() override
    {
        return position_;
    }
    void seekg(uint64_t position) override
    {
        position_ = position;
    }

  private:
    const picture_job &job_;
    uint64_t position_ = 0;
};

/* The prefix of the channels to show. Renderers write several layers, with names such as
 * "ViewLayer.Combined.R". */
std::string choose_layer(const Imf::ChannelList &channels)
{
    if (channels.findChannel("R") || channels.findChannel("Y"))
        return "";
    std::string best;
    for (auto channel = channels.begin(); channel != channels.end(); ++channel) {
        const std::string name = channel.name();
        const bool is_red = name.size() > 2 && name.compare(name.size() - 2, 2, ".R") == 0;
        if (is_red && (best.empty() || name.find("Combined.") != std::string::npos))
            best = name.substr(0, name.size() - 1);
    }
    return best;
}

/* The file stores its data window, and the picture is its display window. Colours are stored
 * multiplied by alpha. */
void put_row(const picture_job &job, const Imf::Header &header, int y, float (*pixels)[4],
             size_t count, bool is_grey)
{
    for (size_t x = 0; x < count; x++) {
        float *pixel = pixels[x];
        if (is_grey)
            pixel[1] = pixel[2] = pixel[0];
        for (int i = 0; i < 3 && pixel[3] > 0 && pixel[3] < 1; i++)
            pixel[i] /= pixel[3];
    }
    const Imath::V2i origin = header.displayWindow().min;
    job.put(&job, int64_t(header.dataWindow().min.x) - origin.x, int64_t(y) - origin.y, 1, 0,
            pixels, count);
}

size_t stored_width(const Imf::Header &header)
{
    return size_t(header.dataWindow().size().x) + 1;
}

/* As floats, since the sun in a panorama is too bright for a half. */
void read_channels(const picture_job &job, Imf::InputFile &file)
{
    const Imf::ChannelList &channels = file.header().channels();
    const std::string layer = choose_layer(channels);
    std::string names[4] = { layer + "R", layer + "G", layer + "B", layer + "A" };
    const bool is_grey = !channels.findChannel(names[1]) && !channels.findChannel(names[2]);
    if (is_grey && !channels.findChannel(names[0]) && channels.begin() != channels.end())
        names[0] = channels.findChannel("Y") ? "Y" : channels.begin().name();
    if (names[0] == names[3])
        names[3] = "no alpha";

    const Imath::Box2i window = file.header().dataWindow();
    const size_t width = stored_width(file.header());
    const auto band = std::make_unique<float[][4]>(width * BAND_ROWS);
    for (int top = window.min.y; top <= window.max.y; top += BAND_ROWS) {
        const int rows = std::min(BAND_ROWS, window.max.y - top + 1);
        Imf::FrameBuffer buffer;
        for (int i = 0; i < 4; i++)
            buffer.insert(names[i],
                          Imf::Slice::Make(Imf::FLOAT, &band[0][i], Imath::V2i(window.min.x, top),
                                           int64_t(width), rows, sizeof band[0],
                                           width * sizeof band[0], 1, 1, i == 3 ? 1 : 0));
        file.setFrameBuffer(buffer);
        file.readPixels(top, top + rows - 1);
        for (int row = 0; row < rows; row++)
            put_row(job, file.header(), top + row, &band[size_t(row) * width], width, is_grey);
    }
}

/* Luminance with subsampled chroma, which only this class puts together. */
void read_luminance_chroma(const picture_job &job)
{
    MemoryStream stream(job);
    Imf::RgbaInputFile file(stream);
    const Imath::Box2i window = file.dataWindow();
    const size_t width = stored_width(file.header());
    std::vector<Imf::Rgba> halves(width);
    const auto row = std::make_unique<float[][4]>(width);
    file.setFrameBuffer(halves.data() - window.min.x, 1, 0);
    for (int y = window.min.y; y <= window.max.y; y++) {
        file.readPixels(y);
        for (size_t x = 0; x < width; x++) {
            const float pixel[4] = { halves[x].r, halves[x].g, halves[x].b, halves[x].a };
            std::memcpy(row[x], pixel, sizeof pixel);
        }
        put_row(job, file.header(), y, row.get(), width, false);
    }
}

void decode(picture_job &job)
{
    static std::once_flag once;
    std::call_once(once, [] {
        Imf::Header::setMaxImageSize(PICTURE_JOB_MAX_SIDE, PICTURE_JOB_MAX_SIDE);
        Imf::Header::setMaxTileSize(PICTURE_JOB_MAX_SIDE, PICTURE_JOB_MAX_SIDE);
    });
    MemoryStream stream(job);
    Imf::InputFile file(stream);
    const Imath::V2i size = file.header().displayWindow().size();
    job.width = uint32_t(size.x) + 1;
    job.height = uint32_t(size.y) + 1;
    job.is_linear = true;
    if (job.put && file.header().channels().findChannel("RY"))
        read_luminance_chroma(job);
    else if (job.put)
        read_channels(job, file);
}

} // namespace

int vitrine_decode_exr(picture_job *job)
{
    try {
        decode(*job);
        return 0;
    } catch (const std::bad_alloc &) {
        return -ENOMEM;
    } catch (const std::exception &failure) {
        /* The library starts with the stream's name, which is not the file's. */
        static const char name[] = "\"EXR\". ";
        const char *named = std::strstr(failure.what(), name);
        std::snprintf(job->failure, sizeof job->failure, "%s",
                      named ? named + std::strlen(name) : failure.what());
        return -EINVAL;
    }
}
