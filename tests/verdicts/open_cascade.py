"""Open CASCADE as a judge of STEP files.

`read FILE` prints what it finds in a file, as JSON. `write FILE` writes some solids whose faces are
of every common kind, and prints their volumes.
"""

import json
import sys
from collections.abc import Iterator
from typing import Any

from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepBuilderAPI import BRepBuilderAPI_NurbsConvert
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepGProp import BRepGProp
from OCP.BRepPrimAPI import (
    BRepPrimAPI_MakeCone,
    BRepPrimAPI_MakeCylinder,
    BRepPrimAPI_MakeSphere,
    BRepPrimAPI_MakeTorus,
)
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.Message import Message, Message_Gravity
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Reader, STEPControl_Writer
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS


def each(shape: Any, kind: Any) -> Iterator[Any]:
    explorer = TopExp_Explorer(shape, kind)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def volume(shape: Any) -> float:
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, properties, 1e-7)
    return float(properties.Mass())


def read(path: str) -> dict[str, Any]:
    reader = STEPControl_Reader()
    reader.ReadFile(path)
    reader.TransferRoots()
    solids = list(each(reader.OneShape(), TopAbs_SOLID))
    return {
        "valid": all(BRepCheck_Analyzer(solid).IsValid() for solid in solids),
        "bodies": len(solids),
        "faces": sum(len(list(each(solid, TopAbs_FACE))) for solid in solids),
        "volume": sum(map(volume, solids)),
    }


def write(path: str) -> list[float]:
    across = gp_Ax2(gp_Pnt(-20, 1, 10), gp_Dir(1, 0, 0))
    rod, drill = (
        BRepPrimAPI_MakeCylinder(8, 20),
        BRepPrimAPI_MakeCylinder(across, 3, 40),
    )
    drilled = BRepAlgoAPI_Cut(rod.Shape(), drill.Shape()).Shape()
    rounded = BRepFilletAPI_MakeFillet(drilled)
    for edge in each(drilled, TopAbs_EDGE):
        rounded.Add(1.0, TopoDS.Edge(edge))
    plain = [
        BRepPrimAPI_MakeSphere(5),
        BRepPrimAPI_MakeTorus(7, 2),
        BRepPrimAPI_MakeCone(4, 0, 6),
    ]
    shapes = [maker.Shape() for maker in [*plain, rounded]]
    shapes += [BRepBuilderAPI_NurbsConvert(maker.Shape()).Shape() for maker in plain]
    writer = STEPControl_Writer()
    for shape in shapes:
        writer.Transfer(shape, STEPControl_AsIs)
    writer.Write(path)
    return [volume(shape) for shape in shapes]


if __name__ == "__main__":
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    command, *paths = sys.argv[1:]
    print(
        json.dumps([read(path) if command == "read" else write(path) for path in paths])
    )
