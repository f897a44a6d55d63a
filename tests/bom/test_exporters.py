"""The same three lines as each exporter and each language writes them."""

import pytest

EXPORTS = {
    "Altium": """
        Comment,Description,Designator,Footprint,LibRef,Quantity
        10k,Resistor,"R1, R2",RESC1608,Res1,2
        100nF,Capacitor,C1,CAPC1608,Cap,1
        LM358,Dual op amp,U1,SO8,LM358,1
        """,
    "KiCad": """
        "Reference","Value","Datasheet","Footprint","Qty","DNP"
        "R1,R2","10k","~","Resistor_SMD:R_0603","2",""
        "C1","100nF","~","Capacitor_SMD:C_0603","1",""
        "U1","LM358","~","Package_SO:SOIC-8","1",""
        """,
    "KiCad board editor": """
        "Id";"Designator";"Package";"Quantity";"Designation";"Supplier and ref";
        1;"R1,R2";"R_0603";2;"10k";;;
        2;"C1";"C_0603";1;"100nF";;;
        3;"U1";"SOIC-8";1;"LM358";;;
        """,
    "KiCad by footprint": """
        "Source:","amp.sch"
        "Tool:","Eeschema 5.1"
        "Component Count:","4"
        "Ref","Qnty","Value","Cmp name","Footprint","Description","Vendor"
        "R1, R2, ","2","10k","R","R_0603","Resistor",""
        "C1, ","1","100nF","C","C_0603","Unpolarized capacitor",""
        "U1, ","1","LM358","LM358","SOIC-8","Dual op amp",""
        """,
    "KiCad bom2grouped": """
        Reference, Quantity, Value, Footprint, Datasheet
        "R1 R2 ",2,"10k","R_0603","~"
        "C1 ",1,"100nF","C_0603","~"
        "U1 ",1,"LM358","SOIC-8",""
        """,
    "KiCad listed twice": """
        "Individual Components:"

        "Item","Qty","Reference(s)","Value"
        "","","C1","100nF"
        "","","R1","10k"
        "","","R2","10k"
        "","","U1","LM358"

        "Collated Components:"

        "Item","Qty","Reference(s)","Value"
        "1","2","R1, R2","10k"
        "2","1","C1","100nF"
        "3","1","U1","LM358"
        """,
    "KiBoM": """
        Component,Description,Part,References,Value,Footprint,Quantity Per PCB,Build Quantity
        1,Resistor,R,R1 R2,10k,R_0603,2,20
        2,Capacitor,C,C1,100nF,C_0603,1,10
        3,Op amp,LM358,U1,LM358,SOIC-8,1,10


        Component Groups:,3
        Component Count:,4
        Fitted Components:,4
        Number of PCBs:,10
        Total components:,40
        Schematic Version:,A1
        KiCad Version:,Eeschema 5
        """,
    "KiBot": """
        Row,Description,Part,References,Value,Footprint,Quantity Per PCB,Status,Datasheet
        1,Resistor,R,R1 R2,10k,R_0603,2, ,~
        2,Capacitor,C,C1,100nF,C_0603,1, (DNC),~
        3,Op amp,LM358,U1,LM358,SOIC-8,1, ,~



        Project info:
        Schematic:,amp
        Variant:,default
        Revision:,R1
        Statistics:
        Component Groups:,3
        Component Count:,4 (4 SMD/ 0 THT)
        """,
    "Eagle": """
        "Qty";"Value";"Device";"Package";"Parts";"Description";
        "2";"10k";"R-EU_R0603";"R0603";"R1, R2";"RESISTOR, European symbol";
        "1";"100nF";"C-EUC0603";"C0603";"C1";"CAPACITOR, European symbol";
        "1";"LM358";"LM358D";"SO08";"U1";"OP AMP, dual";
        """,
    "Eagle text": """
        Partlist exported from /home/me/amp.sch at 01.02.20 10:11

        Qty Value  Device     Package Parts  Description
        2   10k    R-EU_R0603 R0603   R1, R2 RESISTOR, European symbol
        1   100nF  C-EUC0603  C0603   C1     CAPACITOR, European symbol
        1   LM358  LM358D     SO08    U1     OP AMP, dual
        """,
    "OrCAD": """
        Amplifier  Revised: Monday, May 04, 2020
        Bill Of Materials       May 4,2020      10:00:00\tPage1

        Item\tQuantity\tReference\tPart
        ______________________________________________

        1\t2\tR1,\t10k
        \t\tR2
        2\t1\tC1\t100nF
        \fBill Of Materials       May 4,2020      10:00:00\tPage2

        Item\tQuantity\tReference\tPart
        ______________________________________________

        3\t1\tU1\tLM358
        """,
    "PADS": """
        Bill Of Materials for amp.sch on Mon May 04 10:00:00 2020

        |Item|Qty|Reference|Part Name|Manufacturer|Description |
        |----+---+---------+---------+------------+------------|
        |1   |2  |R1-2     |10k      |            |RES BODY    |
        |2   |1  |C1       |100nF    |            |CAP BODY    |
        |3   |1  |U1       |LM358    |TI          |DUAL OP AMP |
        """,
    "JLCPCB": """
        Comment,Designator,Footprint,LCSC Part #
        10k,"R1,R2",R0603,C25804
        100nF,C1,C0603,C14663
        LM358,U1,SOIC-8,C7950
        """,
    "Digi-Key": """
        Index,Quantity,Part Number,Manufacturer Part Number,Description,Customer Reference,Price
        1,10,A1-ND,RC0603-10K,RES 10k 1%,R1 R2,0.01
        2,5,A2-ND,CL10B104,CAP CER 100nF,C1,0.02
        3,5,A3-ND,LM358DR,IC OPAMP LM358,U1,0.3
        ,,,,,Subtotal,1.7
        """,
    "Mouser": """
        Mouser No,Mfr. No,Manufacturer,Customer No,Description,Order Qty.,Price (EUR)
        603-1,RC0603-10K,Yageo,"R1,R2",Resistor 10k,100,0.01
        187-2,CL10B104,Samsung,C1,MLCC 100nF,50,0.02
        595-3,LM358DR,TI,U1,Op amp LM358,7,0.3
        """,
    "German": """
        Pos.;Stück;Bauteil;Wert;Gehäuse;Preis
        1;2;R1, R2;10k;0603;0,01
        2;1;C1;100nF;0603;0,02
        3;1;U1;LM358;SO8;0,30
        Summe;4;;;;0,34
        """,
    "French": """
        Repère;Qté;Valeur;Boîtier;Référence
        R1 à R2;2;10k;0603;RC0603-10K
        C1;1;100nF;0603;CL10B104
        U1;1;LM358;SO8;LM358DR
        """,
    "Spanish": """
        Cantidad;Referencia;Valor;Descripción
        2;R1, R2;10k;Resistencia
        1;C1;100nF;Condensador
        1;U1;LM358;Amplificador
        """,
    "Russian": """
        Поз. обозначение;Наименование;Кол.;Примечание
        ;Резисторы;;
        R1…R2;Резистор 10k;2;
        ;;;
        ;Прочие;;
        C1;Конденсатор 100nF;1;
        U1;Микросхема LM358;1;
        """,
    "Chinese": """
        序号,名称,规格,位号,用量
        1,贴片电阻,10k,R1，R2,2
        2,贴片电容,100nF,C1,1
        3,运放,LM358,U1,1
        合计,,,,4
        """,
    "Japanese": """
        部品番号,品名,定数,個数,備考
        Ｒ１、Ｒ２,抵抗,10k,２,
        C1,コンデンサ,100nF,1,
        U1,オペアンプ,LM358,1,
        """,
    "two languages": """
        位号 Designator,数量(Qty),Value 值
        "R1,R2",2,10k
        C1,1,100nF
        U1,1,LM358
        """,
    "an unknown language": """
        Tunnus,Kpl,Arvo,Kotelo
        "R1,R2",2,10k,0603
        C1,1,100nF,0603
        U1,1,LM358,SOIC-8
        """,
    "no header": """
        2,"R1,R2",10k,0603
        1,C1,100nF,0603
        1,U1,LM358,SOIC-8
        """,
    "swapped headers": """
        Reference,Value,Quantity
        10k,"R1,R2",2
        100nF,C1,1
        LM358,U1,1
        """,
    "HTML": """
        <html><body><table><tr><td>Source:</td><td>amp.sch</td></tr></table>
        <table><tr><th>References<th>Value<th>Qty
        <tr><td>R1<br>R2<td><a href="x">10k</a><td>2
        <tr><td>C1<td>100nF<td>1<tr><td>U1<td>LM358<td>1</table></body></html>
        """,
    "Excel 2003 XML": """
        <?xml version="1.0"?><Workbook><Worksheet ss:Name="Parts"><Table>
        <Row><Cell><Data>Ref</Data></Cell><Cell><Data>Qty</Data></Cell><Cell><Data>Value</Data></Cell></Row>
        <Row><Cell><Data>R1-R2</Data></Cell><Cell ss:Index="3"><Data>10k</Data></Cell></Row>
        <Row><Cell><Data>C1</Data></Cell><Cell/><Cell><Data>100nF</Data></Cell></Row>
        <Row><Cell><Data>U1</Data></Cell><Cell/><Cell><Data>LM358</Data></Cell></Row>
        </Table></Worksheet></Workbook>
        """,
}


def check(bom):
    lines = bom.lines
    assert list(lines.refs) == [("R1", "R2"), ("C1",), ("U1",)]
    assert list(lines.quantity) == [2, 1, 1]
    assert lines.fitted.all()
    assert not any(lines.problem)
    for text, value in zip(lines.value + lines.description, ["10k", "100nF", "LM358"], strict=True):
        assert value in text


@pytest.mark.parametrize("exporter", EXPORTS)
def test_export_reads_unedited(bom_of, exporter):
    check(bom_of(EXPORTS[exporter]))


@pytest.mark.parametrize(
    ("language", "encoding", "header"),
    [
        ("German", "cp1252", "Stück"),
        ("German", "utf-8-sig", "Stück"),
        ("French", "cp1252", "Qté"),
        ("French", "utf-16", "Qté"),
        ("Spanish", "utf-16-be", "Descripción"),
        ("Russian", "cp1251", "Кол."),
        ("Russian", "utf-16-le", "Кол."),
        ("Chinese", "gbk", "用量"),
        ("Japanese", "cp932", "個数"),
    ],
)
def test_code_pages(bom_of, language, encoding, header):
    bom = bom_of(EXPORTS[language], encoding)
    check(bom)
    assert header in [use.header for use in bom.columns]


@pytest.mark.parametrize(
    ("value", "encoding"),
    [
        ("10µF ±5%", "cp1252"),
        ("10μF", "gbk"),
        ("4.7kΩ", "gbk"),
        ("電阻 10k", "cp950"),
        ("10 мкФ", "cp1251"),
    ],
)
def test_a_few_letters_beyond_ascii_tell_the_code_page(bom_of, value, encoding):
    assert bom_of(f"Ref,Value\nC1,{value}\n", encoding).lines.value[0] == value
