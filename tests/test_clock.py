from cipherlens.clock import Clock


def test_the_stage_does_not_go_back_after_a_repeat_within_a_repeat():
    reports = []
    clock = Clock(reports.append)
    clock.step("refine", 0.5, "Reading")
    with clock.repeating("On its side"):
        with clock.repeating("Once more"):
            clock.step("segment", 0, "Finding the glyphs")
        clock.step("embed", 0, "Comparing the glyphs")
    assert {report.stage for report in reports} == {"refine"}
