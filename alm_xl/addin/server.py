"""The Python process behind the add-in: xlwings' COM server, started by xlwings' DLL."""

import os
import sys

if __name__ == "__main__":
    # Excel's current folder is often a workbook's, and must be neither searched nor held open.
    os.chdir(sys.prefix)
    # Excel's own threads keep the cores busy, and BLAS's would wait on them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    from xlwings.com_server import serve

    serve(sys.argv[1])  # type: ignore[no-untyped-call]
