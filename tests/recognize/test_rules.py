"""The rule files agree with the code and with the library."""

import re

from predict.recognize import inputs, numbers
from predict.recognize.categories import categories, category_tables, parse_votes, rule_file

KEYS = {"title", "kinds", "assume", "needs_more", "priority", "part_type", "leaded_type", "reads"}
KEYS |= {"stand_in", "stand_in_noted", "inputs", "numbers", "names_against", "also_said_of"}


def test_categories_have_only_known_keys_and_their_own_titles():
    for name, table in category_tables().items():
        assert set(table) <= KEYS | set(rule_file("weights")["words"]), name
        assert "title" in table, name
        assert set(table.get("reads", ())) <= {*inputs._READERS, "value_code", "contacts"}, name


def test_every_part_type_is_in_the_library_under_the_same_family(handbook):
    for category in categories().values():
        for part_id in filter(None, (category.part_type, category.leaded_type)):
            part = handbook.part_type(part_id)
            assert part, part_id
            assert part.entry.note or not category.stand_in_noted, part_id
            assert part.family == category.family or category.stand_in, part_id


def test_every_vote_names_a_category():
    written = [*rule_file("designators").values(), *rule_file("weights")["signs"].values()]
    written += [group["votes"] for group in rule_file("packages")["package"]]
    written += [b["votes"] for bands in rule_file("weights")["measures"].values() for b in bands]
    assert all(parse_votes(votes) for votes in written)


def test_no_designator_is_listed_twice():
    letters = " ".join(rule_file("designators")).split()
    assert len(letters) == len(set(letters))


def test_every_series_pattern_has_a_literal_start_and_compiles():
    for start, patterns in numbers._series_by_start().items():
        assert start
        assert all(numbers._rest_rule(rest) for rest, _ in patterns)


def test_every_scheme_reads_groups_and_tables_that_exist():
    schemes = rule_file("schemes")
    for scheme in schemes["scheme"]:
        assert scheme["category"] in categories()
        for group, codec in scheme.get("fields", {}).values():
            assert 1 <= group <= re.compile(scheme["pattern"]).groups
            assert codec in schemes["codes"] or codec in numbers._ARITHMETIC
