"""Runs on Windows Python. Calls the COM server with the VARIANTs that VBA would send.

pywin32 cannot send an error value, so they are built with ctypes.
"""

import ctypes
import json
import os
import struct
import sys
import time
from ctypes import POINTER, byref, c_long, c_uint, c_ushort, c_void_p, c_wchar_p
from pathlib import Path

from alm_xl.addin.connection import Connection, Variant
from alm_xl.addin.jobs import STILL_RUNNING

EMPTY, DOUBLE, TEXT, ERROR, BOOLEAN, ARRAY = 0, 5, 8, 10, 11, 0x200C
ole = ctypes.windll.oleaut32
ole.SysAllocString.restype = ole.SafeArrayCreate.restype = c_void_p


class Parameters(ctypes.Structure):
    _fields_ = (
        ("values", POINTER(Variant)),
        ("names", c_void_p),
        ("count", c_uint),
        ("named", c_uint),
    )


def array(shape, base, items):
    bounds = (c_long * (2 * len(shape)))(*[n for size in shape for n in (size, base)])
    pointer = c_void_p(ole.SafeArrayCreate(12, len(shape), bounds))
    for index, item in items:
        ole.SafeArrayPutElement(
            pointer, (c_long * len(shape))(*[i + base for i in index]), byref(item)
        )
    return Variant(ARRAY, value=pointer)


def variant(value):
    if value is None:
        return Variant(EMPTY)
    if isinstance(value, dict):
        return (
            Variant(ERROR, value=0x800A0000 + value["error"])
            if "error" in value
            else Variant(ERROR, value=0x80020004)
        )
    if isinstance(value, bool):
        return Variant(BOOLEAN, value=0xFFFF * value)
    if isinstance(value, str):
        return Variant(TEXT, value=ole.SysAllocString(value))
    if not isinstance(value, list):
        return Variant(DOUBLE, value=struct.unpack("Q", struct.pack("d", value))[0])
    if not isinstance(value[0], list):
        return array([len(value)], 1, [((i,), variant(cell)) for i, cell in enumerate(value)])
    cells = [((r, c), variant(cell)) for r, row in enumerate(value) for c, cell in enumerate(row)]
    return array([len(value), len(value[0])], 1, cells)


def plain(result):
    if result.type == DOUBLE:
        return struct.unpack("d", struct.pack("Q", result.value or 0))[0]
    if result.type == TEXT:
        return ctypes.wstring_at(result.value) if result.value else ""
    pointer = c_void_p(result.value)
    assert (result.type, ole.SafeArrayGetDim(pointer)) == (ARRAY, 2), result.type
    last = [c_long(), c_long()]
    for dimension in (0, 1):
        ole.SafeArrayGetUBound(pointer, dimension + 1, byref(last[dimension]))
    rows = [[Variant() for _ in range(last[1].value + 1)] for _ in range(last[0].value + 1)]
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            ole.SafeArrayGetElement(pointer, (c_long * 2)(r, c), byref(cell))
    return [[plain(cell) for cell in row] for row in rows]


def call(connection, module, name, arguments):
    server = connection.address()
    methods = ctypes.cast(server, POINTER(POINTER(c_void_p)))[0]
    null, member, result, details = (c_long * 4)(), c_long(), Variant(), (c_void_p * 8)()
    find = ctypes.WINFUNCTYPE(
        ctypes.HRESULT, c_void_p, c_void_p, c_void_p, c_uint, c_uint, c_void_p
    )
    find(methods[5])(server, null, byref(c_wchar_p("CallUDF")), 1, 0, byref(member))
    packed = array([len(arguments)], 0, [((i,), variant(a)) for i, a in enumerate(arguments)])
    parameters = Parameters((Variant * 3)(packed, variant(name), variant(module)), None, 3, 0)
    invoke = ctypes.WINFUNCTYPE(
        ctypes.HRESULT, c_void_p, c_long, c_void_p, c_uint, c_ushort, *[c_void_p] * 4
    )
    invoke(methods[6])(server, member, null, 0, 1, byref(parameters), byref(result), details, None)
    return plain(result)


def finished(connection, module, name, arguments):
    """A job is asked after until it ends, as the VBA's timer does."""
    answer = call(connection, module, name, arguments)
    while name == "start_job" and answer.startswith(STILL_RUNNING):
        time.sleep(0.2)
        answer = call(connection, module, "job_state", [])
    return answer


def server_process(connection):
    server = connection.server()
    return server.Var(server.Eval("__import__('os').getpid()"))


def main(questions, answers):
    connection = Connection(Path(sys.prefix))
    first = server_process(connection)
    results = [
        finished(connection, *question) for question in json.loads(Path(questions).read_text())
    ]
    processes = [first, server_process(connection)]
    os.kill(first, 9)
    try:
        processes.append(server_process(connection))
    except Exception:  # as the VBA does when a call fails
        connection.stop()
        processes.append(server_process(connection))
    revived = call(connection, "alm_xl.udfs", "ALM_PV", [0.25, 125, 1])
    connection.stop()
    Path(answers).write_text(
        json.dumps({"results": results, "processes": processes, "revived": revived})
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
