"""Write the example BOMs: a made-up 240 W, 48 V to 12 V converter at two design stages.

Run from anywhere: python boms/make_examples.py
"""

# ruff: noqa: E501 - the tables read best with one part on a line

from datetime import datetime
from pathlib import Path

import xlsxwriter

CONCEPT_HEADERS = ("Assembly", "Description", "Part Type", "Quantity", "MTBF (h)", "Source")
CONCEPT = """
Power      | Input and output connectors       | connector.power            | 2
Power      | Input fuse                        | fuse.general               | 1
Power      | Surge suppressors                 | diode.tvs                  | 2
Power      | Filter and output chokes          | inductor.fixed             | 2
Power      | Bulk electrolytic capacitors      | capacitor.cu               | 6
Power      | Ceramic capacitors                | capacitor.cdr              | 24
Power      | Chip resistors                    | resistor.rm                | 30
Power      | Bridge and rectifier MOSFETs      | transistor.mosfet          | 8
Power      | Main transformer                  | transformer.power          | 1
Power      | Gate drivers and auxiliary supply | ic.linear                  | 4
Power      | Rectifier diodes                  | diode.schottky             | 4
Power      | Fan                               |                            | 1 | 400000 | Estimate
Controller | Microcontroller                   | ic.microprocessor          | 1
Controller | Amplifiers and regulators         | ic.linear                  | 5
Controller | Logic                             | ic.digital                 | 2
Controller | Settings memory                   | ic.eeprom                  | 1
Controller | Optocouplers                      | optoelectronic.optocoupler | 3
Controller | Crystal                           | crystal.quartz             | 1
Controller | Chip resistors                    | resistor.rm                | 45
Controller | Ceramic capacitors                | capacitor.cdr              | 30
Controller | Small diodes                      | diode.switching            | 4
Controller | Indicators                        | optoelectronic.led         | 3
Controller | Headers                           | connector.rectangular      | 3
"""

DETAILED_HEADERS = ("Ref", "Quantity", "Assembly", "Description", "Value", "Footprint")
# The short names used below, and their columns.
INPUT_HEADERS = {
    "type": "Part Type",
    "fitted": "Fitted",
    "v": "Voltage (V)",
    "vr": "Rated Voltage (V)",
    "p": "Power (W)",
    "pr": "Rated Power (W)",
    "i": "Current (A)",
    "ir": "Rated Current (A)",
    "t": "Temperature (°C)",
    "tr": "Rated Temperature (°C)",
    "ja": "Theta JA (°C/W)",
    "life": "Rated Life (h)",
    "mtbf": "MTBF (h)",
    "source": "Source",
}
POWER = """
J1, J2  | Power connector, 2 way             |         | THT-7.62mm | type=connector.power; i=6; ir=30
F1      | Fuse, slow blow                    | 10 A    | 2410       | i=5.5; ir=10
D1      | TVS diode, input                   | SMCJ64A | SMC        | v=48; vr=64
D2      | TVS diode, output                  | SMBJ15A | SMB        | v=12; vr=15
L1      | Common-mode choke                  | 1 mH    | THT        | t=55
L2      | Output inductor                    | 4.7 uH  | SMD-18x18  | t=70
C1-C3   | Aluminium electrolytic capacitor   | 220 uF  | Radial-D12.5 | v=48; vr=100; t=55; tr=105; life=5000
C4-C9   | Ceramic capacitor X7R              | 2.2 uF  | 1210       | v=48; vr=100
C10     | Film capacitor, DC blocking        | 1 uF    | Box-P15    | v=24; vr=100
C11-C13 | Aluminium electrolytic capacitor   | 1000 uF | Radial-D10 | v=12; vr=25; t=60; tr=105; life=5000
C14-C17 | Ceramic capacitor X7R              | 22 uF   | 1210       | v=12; vr=25
C18-C23 | Ceramic capacitor X7R              | 100 nF  | 0603       | v=10; vr=50
C24, C25 | Ceramic capacitor C0G, snubber    | 1 nF    | 0805       | v=40; vr=100
C26     | Ceramic capacitor X7R, isolation   | 2.2 nF  | 1812       | v=100; vr=2000
Q1-Q4   | N-channel MOSFET, bridge           | 100 V 40 A | DPAK    | v=60; vr=100; p=0.9; pr=45; i=5.5; ir=40; ja=30; tr=175
Q5, Q6  | N-channel MOSFET, rectifier        | 60 V 80 A | D2PAK    | v=36; vr=60; p=1.3; pr=100; i=20; ir=80; ja=25; tr=175
Q7      | NPN transistor, fan drive          | BCP56   | SOT-223    | v=12; vr=80; p=0.1; pr=1.3; ja=95; tr=150
T1      | Main power transformer             | 240 W   | PQ32       | type=transformer.power; t=75
T2      | Current-sense transformer          | 1:100   | SMD-EE5    | type=transformer.pulse
U1, U2  | Half-bridge gate driver            | UCC27211 | SOIC-8    | p=0.15; ja=110; tr=150
U3      | Dual low-side gate driver          | UCC27524 | SOIC-8    | p=0.12; ja=125; tr=150
U4      | Auxiliary buck regulator           | LM5164  | SOIC-8     | p=0.35; ja=45; tr=150
L3      | Inductor, auxiliary supply         | 68 uH   | SMD-7x7    |
D3, D4  | Schottky diode                     | SS110   | SMA        | v=48; vr=100; p=0.08; ja=90; tr=150
D5      | Zener diode, gate clamp            | 15 V    | SOD-123    | p=0.01; pr=0.5; ja=300; tr=150
R1-R6   | Chip resistor, gate                | 4R7     | 0805       | p=0.03
R7      | Chip resistor, current shunt       | 0R002   | 2512       | p=0.8; pr=3; t=70
R8, R9  | Chip resistor, snubber             | 10R     | 2010       | p=0.3; pr=0.75; t=60
R10-R15 | Chip resistor, gate pull-down      | 10k     | 0603       | p=0.005
R16-R19 | Chip resistor, divider             | 100k    | 0805       | p=0.012
R20     | Chip resistor, dummy load          | 220R    | 2512       | fitted=no
RT1     | NTC thermistor, heat sink          | 10k     | 0603       | p=0.001; t=70
M1      | Fan, 40 mm, ball bearing           | 12 V    |            | mtbf=650000; life=70000; tr=40; source=Maker's data sheet (made up)
H1-H4   | Mounting hole                      |         | M3         |
"""
CONTROLLER = """
U10     | Microcontroller, 32-bit            | STM32G474RE | LQFP-64 | p=0.2; ja=48; tr=130
U11     | EEPROM, 64 kbit                    | 24LC64  | SOIC-8     | p=0.005; ja=150; tr=125
U12     | LDO regulator, 3.3 V               | TLV76733 | SOT-23-5  | p=0.15; ja=140; tr=125
U13     | Dual operational amplifier         | OPA2376 | MSOP-8     | p=0.006; ja=160; tr=150
U14     | Comparator, over-current           | TLV3201 | SOT-23-5   | p=0.002; ja=240; tr=125
U15     | Voltage reference, 2.5 V           | REF3025 | SOT-23     | p=0.001; ja=300; tr=125
U16     | CAN transceiver                    | TCAN1042 | SOIC-8    | p=0.08; ja=110; tr=150
U17     | Quad AND gate                      | 74HC08  | TSSOP-14   | p=0.002; ja=130; tr=125
U18, U19 | Optocoupler                       | LTV-357 | SOP-4      | p=0.015; ja=330; tr=125
Y1      | Crystal                            | 16 MHz  | 3225       |
D10-D12 | LED, status                        | green   | 0603       | p=0.004; ja=500; tr=100
D13, D14 | Switching diode                   | 1N4148W | SOD-123    | v=12; vr=100; p=0.002; ja=300; tr=150
D15     | ESD protection diode, CAN          | PESD1CAN | SOT-23    |
Q10     | N-channel MOSFET, enable           | 2N7002  | SOT-23     | v=12; vr=60; p=0.001; pr=0.3; ja=350; tr=150
FB1, FB2 | Ferrite bead                      | 600R    | 0603       |
C30-C43 | Ceramic capacitor X7R, decoupling  | 100 nF  | 0402       | v=3.3; vr=16
C44-C47 | Ceramic capacitor X5R              | 10 uF   | 0805       | v=5; vr=16
C48, C49 | Ceramic capacitor C0G, crystal    | 12 pF   | 0402       | v=3.3; vr=50
C50-C55 | Ceramic capacitor C0G, filter      | 1 nF    | 0402       | v=3.3; vr=50
C56     | Tantalum capacitor                 | 47 uF   | 7343       | v=5; vr=16
R30-R45 | Chip resistor, pull-up             | 10k     | 0402       | p=0.001
R46-R53 | Chip resistor, 0.1 %               | 4k99    | 0603       | p=0.002
R54-R58 | Chip resistor, indicator           | 1k      | 0402       | p=0.004
R59     | Chip resistor, CAN termination     | 120R    | 1206       | p=0.05
R60     | Chip resistor, boot option         | 0R      | 0402       | fitted=no
SW1     | DIP switch, address                | 4 way   | SMD-8      |
J10     | Board-to-board header              | 2x10    | PinHeader_2x10_P2.54mm |
J11     | CAN connector                      | 1x4     | PinHeader_1x04_P2.54mm |
TP1-TP6 | Test pad                           |         | TestPoint_Pad |
"""


def cells(text):
    return [[cell.strip() for cell in line.split("|")] for line in text.strip().splitlines()]


def quantity(refs):
    if "-" not in refs:
        return len(refs.split(","))
    first, last = (int("".join(filter(str.isdigit, end))) for end in refs.split("-"))
    return last - first + 1


def detailed_rows():
    for assembly, text in (("Power", POWER), ("Controller", CONTROLLER)):
        for refs, description, value, footprint, inputs in cells(text):
            given = dict(pair.strip().split("=") for pair in inputs.split(";") if pair)
            given.setdefault("fitted", "yes")
            row = [refs, quantity(refs), assembly, description, value, footprint]
            yield row + [number_or_text(given.get(name, "")) for name in INPUT_HEADERS]


def number_or_text(text):
    return float(text) if text.replace(".", "").isdigit() else text


def write(path, title, headers, rows):
    with xlsxwriter.Workbook(path) as book:
        book.set_properties({"created": datetime(2026, 1, 1)})  # the same bytes on every run
        sheet = book.add_worksheet("BOM")
        sheet.write(0, 0, title, book.add_format({"bold": True, "font_size": 14}))
        sheet.write(1, 0, "A made-up design. Its stresses are illustrations.")
        sheet.write_row(3, 0, headers, book.add_format({"bold": True, "bottom": 1}))
        for index, row in enumerate(rows, start=4):
            sheet.write_row(index, 0, row)
        sheet.freeze_panes(4, 0)
        sheet.autofit()


def main(folder=Path(__file__).parent):
    concept = [[number_or_text(cell) for cell in row] for row in cells(CONCEPT)]
    write(folder / "converter-concept.xlsx", "48 V converter, concept", CONCEPT_HEADERS, concept)
    headers = (*DETAILED_HEADERS, *INPUT_HEADERS.values())
    write(folder / "converter-detailed.xlsx", "48 V converter, rev B", headers, detailed_rows())


if __name__ == "__main__":
    main()
