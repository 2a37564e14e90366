"""Small tables, written for these tests, and the instance that they describe."""

import csv
import io

import openpyxl

from vrpopt import Customer, Depot, Instance, VehicleType

ORDERS = """\
id,x,y,demand,opens,closes,service time
depot,0,0,,08:00,17:00,
007,3,4,5,08:30,10:00,10
Café Nord,-6,8.5,2.5,09:00,12:15,5
C,0,-12,7,13:00,16:00,0
"""
FLEET = """\
type,count,capacity,fixed cost,length,width,height
van,2,10,40.5,20,10,8
truck,1,25,70,40,20,10
"""
ITEMS = """\
customer,length,width,height,quantity,fragile
007,4,3,2,2,no
C,5,5,1,1,yes
Café Nord,2,2,2,1,no
"""
DISTANCES = """\
,depot,007,Café Nord,C
depot,0,5,10.5,12
007,6,0,11,16
Café Nord,10,9,0,21
C,13,17,22,0
"""
MATRIX = [[0, 5, 10.5, 12], [6, 0, 11, 16], [10, 9, 0, 21], [13, 17, 22, 0]]

OPTIONS = {"capacity": 15, "speed": 30}
INSTANCE = Instance(
    Depot("depot", 0, 0, time_window=(480, 1020)),
    [
        Customer("007", 3, 4, delivery=5, time_window=(510, 600), service_time=10),
        Customer("Café Nord", -6, 8.5, delivery=2.5, time_window=(540, 735), service_time=5),
        Customer("C", 0, -12, delivery=7, time_window=(780, 960)),
    ],
    [VehicleType(capacity=15)],
    speed=30,
    clock=True,
)


def bare(instance):
    """Without what depends on how a file is called and laid out."""
    return instance.replace(name="instance", notes=())


def cells(text):
    return list(csv.reader(io.StringIO(text)))


def workbook(**sheets):
    """The bytes of a workbook. A sheet is CSV text, which stays text, or a list of rows."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in cells(rows) if isinstance(rows, str) else rows:
            sheet.append(row)
    return book_bytes(book)


def book_bytes(book):
    book.save(data := io.BytesIO())
    return data.getvalue()
