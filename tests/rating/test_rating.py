"""From cells to rates. Expected values are the handbook notes' own, or worked here by hand."""

import json
import math

import pytest

import predict


def arrhenius(energy, celsius):
    return math.exp(-energy / 8.617e-5 * (1 / (celsius + 273) - 1 / 298))


def chip_resistor(watts, rated, celsius, pi_q=10, pi_e=1):
    pi_s = 0.71 * math.exp(1.1 * watts / rated)
    return 0.0037 * arrhenius(0.08, celsius) * watts**0.39 * pi_s * pi_q * pi_e


@pytest.fixture
def result(cli, write):
    def run(text, *flags, status=0):
        done = cli("run", write("bom.csv", text), "--json", *flags)
        assert done.exit_code == status, done.stderr
        return json.loads(done.stdout)

    return run


@pytest.fixture
def refusal(cli, write):
    def run(text, *flags):
        done = cli("run", write("bom.csv", text), *flags)
        assert (done.exit_code, done.stdout) == (2, "")
        return done.stderr

    return run


def test_parts_count_sums_quantity_times_generic_rate_times_quality(result):
    found = result("Part Type,Quantity\nRM,10\nCDR,4\nfuse.general,1\n", "-e", "gf")
    expected = 10 * 0.016 * 10 + 4 * 0.053 * 10 + 0.020
    assert found["series"] == pytest.approx(
        {"fpmh": expected, "fit": 1000 * expected, "mtbf_hours": 1e6 / expected}
    )
    assert found["system"]["reliability"] == pytest.approx(math.exp(-expected * 8760e-6))
    assert (found["environment"], found["complete"]) == ("GF", True)


def test_lines_of_one_type_keep_their_own_inputs_and_origins(result):
    found = result(
        "Ref,Part Type,Footprint,Power,Rated Power,Stress,Temperature,Quality\n"
        "R1,RM,,10 mW,0.1,,,\nR2,RM,0603,,,20%,70,\nR3,RM,,,,,,M\nR4,RM,,0.02,1/4 W,,,\n",
        *("-m", "stress", "-t", "40"),
    )["lines"]
    expected = [
        0.0056503,
        chip_resistor(0.02, 0.1, 70),
        chip_resistor(0.5, 1, 40, pi_q=1),
        chip_resistor(0.02, 0.25, 40),
    ]
    assert [line["fpmh"] for line in found] == pytest.approx(expected, rel=1e-5)
    origins = [{name: i["origin"] for name, i in line["inputs"].items()} for line in found]
    assert [each["stress"] for each in origins] == ["bom", "bom", "default", "bom"]
    assert [each["temperature"] for each in origins] == ["setting", "bom", "setting", "setting"]
    assert [each["quality"] for each in origins] == ["default", "default", "bom", "default"]
    assert origins[1]["rated_power"] == origins[1]["power"] == "inferred"


def test_default_share_is_the_rate_of_lines_with_a_default(result):
    found = result("Ref,Part Type,Power,Rated Power\nR1,RM,0.01,0.1\nR2,RM,,\n", "-m", "stress")
    known, assumed = chip_resistor(0.01, 0.1, 30), chip_resistor(0.5, 1, 30)
    assert found["shares"]["default"] == pytest.approx(assumed / (known + assumed))


def test_applied_and_rated_beat_a_stress_cell_and_say_so(result):
    found = result("Ref,Part Type,Power,Rated Power,Stress\nR1,RM,0.08,0.1,0.2\n", "-m", "stress")
    assert found["series"]["fpmh"] == pytest.approx(chip_resistor(0.08, 0.1, 30))
    assert any("stress cell differs" in warning for warning in found["warnings"])


def test_every_bad_cell_is_named_once_in_one_run(refusal):
    message = refusal(
        "Ref,Part Type,Voltage,Rated Voltage,Stress,Quality,Environment\n"
        "C1,CDR,63,50,,,\nC2,CDR,,,40,,\nC3,CDR,5,50,,JANTX,\nC4,CDR,5,50,,,XX\nC5,CDR,5 A,50,,,\n",
        *("-m", "stress"),
    )
    assert "cell C2 (C1): voltage 63 V is above the rated 50 V." in message
    places = [line.split(":")[0] for line in message.splitlines() if line.startswith("bom.csv")]
    cells = ["C2 (C1)", "E3 (C2)", "F4 (C3)", "G5 (C4)", "C6 (C5)"]
    assert places == [f"bom.csv, cell {cell}" for cell in cells]


def test_overstress_against_an_inferred_rating_says_where_the_rating_came_from(refusal):
    message = refusal("Ref,Footprint,Value,Power\nR1,0402,10k,0.5\n", "-m", "stress")
    assert "cell D2 (R1)" in message
    assert "footprint" in message


def test_an_input_that_the_model_lacks_is_ignored(result):
    found = result(
        "Ref,Part Type,Capacitance,Quality\nF1,fuse.general,5 uF,JANTX\n", "-m", "stress"
    )
    assert found["series"]["fpmh"] == pytest.approx(0.010)


def test_a_foreign_column_named_like_an_input_is_set_aside(result):
    found = result("Ref,Part Type,Technology\nU1,ic.digital,Surface\n", "-m", "stress")
    assert found["lines"][0]["inputs"]["technology"]["origin"] == "default"
    assert any("technology was ignored" in warning for warning in found["warnings"])


def test_quality_setting_applies_where_the_level_exists_and_warns_elsewhere(result):
    found = result("Part Type,Quantity\ndiode.general,1\nRM,1\n", "--quality", "jantx")
    assert [line["fpmh"] for line in found["lines"]] == pytest.approx([0.0036, 0.037])
    assert any("not a level of every part" in warning for warning in found["warnings"])


@pytest.mark.parametrize(
    "flags", [("-e", "XX"), ("--quality", "shiny"), ("-t", "nan"), ("-t", "-250"), ("--board", "0")]
)
def test_bad_settings_are_refused(refusal, flags):
    assert refusal("Part Type,Quantity\nRM,1\n", "-m", "stress", *flags)


def test_a_temperature_is_said_not_to_move_a_parts_count(result):
    found = result("Part Type,Quantity\nRM,1\n", "-t", "85")
    assert found["series"]["fpmh"] == pytest.approx(0.037)
    assert any("does not change a parts count" in warning for warning in found["warnings"])


def test_a_part_with_no_rate_in_the_environment_is_unrated_and_misses_any_target(result):
    bom = "Ref,Part Type\nK1,relay.general\nF1,fuse.general\n"
    found = result(bom, "-e", "CL", "--target-mtbf", "1", status=1)
    relay = found["lines"][0]
    assert (relay["status"], relay["fpmh"], found["complete"]) == ("unrated", None, False)
    assert "CL" in relay["reason"]
    assert found["series"]["fpmh"] == pytest.approx(2.3)
    result(bom, "-e", "CL")
    result(bom, "-e", "CL", "--strict", status=1)


@pytest.mark.parametrize(
    ("flag", "met", "missed"),
    [
        ("--target-mtbf", "500000", "500001 h"),
        ("--target-rate", "2000 FIT", "1.99 FPMH"),
        ("--target-reliability", "0.9826", "0.9827"),  # exp(-0.01752) = 0.98263
    ],
)
def test_targets_set_the_exit_status(result, flag, met, missed):
    bom = "Ref,Failure Rate\nA1,2 FPMH\n"
    assert result(bom, flag, met)["target"]["met"]
    assert not result(bom, flag, missed, status=1)["target"]["met"]


def test_suppliers_figures_are_used_with_their_source(result):
    found = result(
        "Ref,Quantity,Failure Rate (FIT),MTBF,Source\nA1,1,250,,Maker\n"
        '"A2,A3",2,,5 y,\nA4,1,1 FPMH,1000000,\n'
    )
    assert [line["fpmh"] for line in found["lines"]] == pytest.approx([0.25, 2e6 / 43800, 1])
    assert (found["lines"][0]["source"], found["shares"]["supplier"]) == ("Maker", 1)


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("2.5,", "no unit"),
        (",0", "above zero"),
        ("1 FPMH,5000", "Keep one"),
        ("-1 FIT,", "zero or"),
    ],
)
def test_unusable_suppliers_figures_are_refused(refusal, cells, cause):
    assert cause in refusal(f"Ref,Failure Rate,MTBF\nA1,{cells}\n")


def test_suppliers_figures_are_converted_to_the_design(result):
    found = result(
        "Ref,Part Type,Failure Rate,Reference Temperature,Activation Energy,Reference Environment\n"
        "U1,,10 FIT,25,0.7,\nY1,crystal.quartz,10 FIT,,,GB\n",
        *("-m", "stress", "-t", "50", "-e", "GF"),
    )
    expected = [0.01 * 8.2300, 0.01 * 0.096 / 0.032]
    assert [line["fpmh"] for line in found["lines"]] == pytest.approx(expected, rel=1e-4)


HYBRID = (
    "Ref,Quantity,Assembly,Part Type,Case Temperature,Quality,Hybrid Function,Capacitance,Stress\n"
    "U1,1,Amp,hybrid.general,{case},B,linear,,\n"
    '"C1,C2",2,Amp,CDR,,,,1340 pF,0.5\nF1,1,Main,fuse.general,,,,,\n'
)


@pytest.mark.parametrize(("case", "celsius"), [("65", 65), ("", 50)])
def test_a_hybrid_carries_its_contents_at_its_case_temperature(result, case, celsius):
    found = result(HYBRID.format(case=case), "-m", "stress", "-e", "NU")
    die = 0.0020 * arrhenius(0.35, celsius) * 0.00134**0.09 * ((0.5 / 0.6) ** 3 + 1)
    expected = [2 * die * (1 + 0.2 * 6) * 5.8, 0, 0.11]
    assert [line["fpmh"] for line in found["lines"]] == pytest.approx(expected)


def test_a_hybrid_without_contents_is_unrated(result):
    found = result("Ref,Part Type\nU1,hybrid.general\nF1,fuse.general\n", "-m", "stress")
    assert [line["status"] for line in found["lines"]] == ["unrated", "rated"]


def test_the_board_counts_holes_and_joints_from_pins(result):
    found = result(
        "Ref,Quantity,Value,Footprint\nR1-R10,10,10k,0603\nU1,1,LM358,DIP-8\n",
        *("-m", "stress", "-e", "GF", "--board", "4"),
    )
    board, joints = found["lines"][2:]
    assert board["fpmh"] == pytest.approx(0.000017 * 28 * 0.65 * 4**0.63 * 2 * 2)
    assert (joints["quantity"], joints["fpmh"]) == (20, pytest.approx(20 * 0.000069 * 2))


def test_blocks_have_their_own_conditions_and_copies(write):
    write("bom.csv", "Ref,Assembly,Part Type\nF1,Hot,fuse.general\nF2,Cold,fuse.general\n")
    system = write(
        "system.toml",
        '[blocks.a]\nbom = "bom.csv"\nassembly = "hot"\nenvironment = "GM"\n'
        '[blocks.b]\nbom = "bom.csv"\nassembly = "Cold"\n'
        '[blocks.top]\nkind = "series"\nof = ["a", "a", "a", "b"]\n',
    )
    assert predict.run(system, environment="GF").fpmh == pytest.approx(3 * 0.080 + 0.020)


def test_unused_and_unknown_assemblies_are_named_with_the_other_faults(write):
    write("bom.csv", "Ref,Assembly,Part Type\nF1,Power,fuse.general\nF2,Fan,fuse.general\n")
    system = write(
        "system.toml",
        '[blocks.a]\nbom = "bom.csv"\nassembly = "Powr"\n'
        '[blocks.top]\nkind = "series"\nof = ["a", "b"]\n',
    )
    with pytest.raises(predict.InputError) as raised:
        predict.run(system)
    for cause in ('no block named "b"', 'no assembly "Powr"', 'no block uses the assembly "Fan"'):
        assert cause in str(raised.value)


def test_phases_weigh_each_rate_by_its_share_of_time(write):
    write("bom.csv", "Ref,Part Type\nR1,RM\n")
    system = write(
        "system.toml",
        '[settings]\nphases = [{ name = "drive", share = 0.25, environment = "GM" },\n'
        '{ name = "parked", share = "75%", environment = "GF", on = false }]\n'
        '[blocks.a]\nbom = "bom.csv"\n',
    )
    assert predict.run(system).fpmh == pytest.approx(10 * (0.25 * 0.070 + 0.75 * 0.20 * 0.016))


def test_a_short_service_life_is_warned_of(result):
    bom = "Ref,Part Type,Rated Life,Rated Temperature,Temperature\nC1,CU,2000,105,75\n"
    found = result(bom, "-m", "stress", "--mission", "2 y")
    assert found["service_lives"][0]["life_hours"] == pytest.approx(2000 * 2**3)
    assert any("service life is shorter" in warning for warning in found["warnings"])
    assert not result(bom, "-m", "stress")["service_lives"][0]["short"]


@pytest.mark.parametrize("package", ["D2PAK", "TO-247", "TO-3"])
def test_a_transistor_in_a_power_package_takes_the_power_row(result, package):
    found = result(f"Ref,Description,Footprint\nQ1,NPN transistor,{package}\n")
    assert found["series"]["fpmh"] == pytest.approx(0.0057 * 8)


@pytest.mark.parametrize(("package", "theta_jc"), [("TO-3", 10), ("DO-4", 5), ("TO-18", 70)])
def test_a_handbook_outline_gives_its_thermal_resistance(result, package, theta_jc):
    bom = f"Ref,Part Type,Package,Power,Case Temperature\nD1,diode.general,{package},0.5,50\n"
    inputs = result(bom, "-m", "stress")["lines"][0]["inputs"]
    assert inputs["junction_temperature"]["value"] == pytest.approx(50 + 0.5 * theta_jc)


def test_a_length_is_converted_to_its_models_unit(result):
    found = result("Part Type,Fiber Length\nfiber.optic_cable,2500 m\n", "-m", "stress")
    assert found["series"]["fpmh"] == pytest.approx(0.25)


def test_a_default_in_a_band_not_taken_is_no_part_of_the_default_share(result):
    # From 2 W up a FET's factor goes by its rating alone: 4 at 45 W, against 0.7 for switching.
    bom = "Ref,Part Type,Rated Power,Junction Temperature\nQ1,mosfet,45,60\nQ2,mosfet,0.5,60\n"
    assert result(bom, "-m", "stress")["shares"]["default"] == pytest.approx(0.7 / 4.7)
