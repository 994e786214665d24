#include "import/clouds/istream.h"

#include <istream>
#include <new>

namespace
{

class fetching_stream final : private std::streambuf, public std::istream
{
  public:
    fetching_stream(cxx_istream_fetch *function, const void *context, size_t length)
        : std::istream(this), fetch(function), data(context), size(length)
    {
    }

  private:
    std::streambuf::int_type underflow() override
    {
        const size_t count = fetch(data, buffer, sizeof buffer, fetched);
        fetched += count;
        setg(buffer, buffer, buffer + count);
        return count > 0 ? std::char_traits<char>::to_int_type(buffer[0]) : EOF;
    }

    std::streampos seekoff(std::streamoff offset, seekdir from, openmode mode) override
    {
        const std::streamoff here = std::streamoff(fetched) - (egptr() - gptr());
        if (from == cur && offset == 0)
            return here;
        return seekpos(offset + (from == beg   ? 0
                                 : from == cur ? here
                                               : std::streamoff(size)),
                       mode);
    }

    std::streampos seekpos(std::streampos place, openmode) override
    {
        if (place < 0 || place > std::streamoff(size))
            return -1;
        fetched = size_t(place);
        setg(buffer, buffer, buffer);
        return place;
    }

    cxx_istream_fetch *fetch;
    const void *data;
    size_t size, fetched = 0;
    char buffer[1 << 16] = {};
};

} // namespace

cxx_istream *cxx_istream_create(cxx_istream_fetch *fetch, const void *data, size_t size)
{
    std::istream *stream = new (std::nothrow) fetching_stream(fetch, data, size);
    return reinterpret_cast<cxx_istream *>(stream);
}

void cxx_istream_destroy(cxx_istream *stream)
{
    delete reinterpret_cast<std::istream *>(stream);
}
