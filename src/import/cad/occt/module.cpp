/* The module's entry. Its readers are fed from memory, since a file may be in an archive and the
 * sandbox lets nothing be written. */
#include <cerrno>

#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <OSD_Parallel.hxx>
#include <OSD_ThreadPool.hxx>
#include <Standard_OutOfMemory.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>

#include "import/cad/occt/document.hpp"

extern "C" __attribute__((visibility("default"))) cad_reader CAD_ENTRY;

int CAD_ENTRY(const cad_host *host, cad_format format, const char *text, size_t size)
{
    try {
        Message::DefaultMessenger()->ChangePrinters().Clear();
        OSD_Parallel::SetUseOcctThreads(true);
        OSD_ThreadPool::DefaultPool(static_cast<int>(host->threads));
        /* Otherwise what has no name is called SOLID or COMPOUND. */
        XCAFDoc_ShapeTool::SetAutoNaming(false);
        cad_document document = { *host, new TDocStd_Document("XmlXCAF") };
        XCAFDoc_DocumentTool::Set(document.labels->Main(), false);
        (format == CAD_STEP ? read_step : read_iges)(document, text, size);
        report_assembly(document);
        return 0;
    } catch (const cad_failure &failure) {
        return failure.code;
    } catch (const std::bad_alloc &) {
        return -ENOMEM;
    } catch (const Standard_OutOfMemory &) {
        return -ENOMEM;
    } catch (const Standard_Failure &failure) {
        const std::string cause = failure.DynamicType()->Name() + std::string(" ");
        return host->fail(host->data, ("OpenCASCADE cannot make sense of the file: " + cause +
                                       failure.GetMessageString())
                                          .c_str());
    }
}
