"""What a step is and what its numbers are, on files whose exact solution is known."""

import shutil
import subprocess
from itertools import product

import meshio
import numpy as np
import pytest
from pytest import approx

import wlfem as wl
from wlfem.field.stress_field import Sampling
from wlfem.io.results.options import ResultOptions
from wlfem.io.results.read import import_field
from wlfem.io.results.summary import summarise
from wlfem.models.resolution import check_resolution

CORNERS = [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
SIGMA = np.array([[100.0, 10, 0], [10, 80, 5], [0, 5, 60]])
NAMES = "xx yy zz xy yz zx"
OUTPUT = "*NODE FILE\nU,RF\n*EL FILE\nS\n*END STEP\n"


def bar(counts=(4, 2, 2)):
    """Points and hexahedra of 40 × 10 × 10 mm."""
    shape = np.add(counts, 1)
    points = np.array(list(product(*map(range, shape)))) * np.divide((40, 10, 10), counts)
    starts = np.array(list(product(*map(range, counts))))
    return points, np.ravel_multi_index(np.moveaxis(starts[:, None] + CORNERS, -1, 0), shape)


POINTS, CELLS = bar()


def stored(matrix, names=NAMES):
    row = [matrix["xyz".index(a), "xyz".index(b)] for a, b in names.split()]
    return np.tile(row, (len(POINTS), 1))


def moved(matrix):
    """By Hooke's law, for steel."""
    return POINTS @ (1.3 * matrix - 0.3 * np.trace(matrix) * np.eye(3)) / 210_000


PULLED = stored(np.diag([100.0, 0, 0]))


def imported(path, **keys):
    return import_field(path, ResultOptions(**{"units": "mm-MPa", **keys})).field


def said(path, **keys):
    return " ".join(imported(path, **keys).warnings)


@pytest.fixture
def vtu(tmp_path):
    def write(points=POINTS, flat=False, **arrays):
        cells = [("quad", CELLS[::2, :4])] if flat else [("hexahedron", CELLS)]
        meshio.write(tmp_path / "part.vtu", meshio.Mesh(points, cells, arrays))
        return tmp_path / "part.vtu"

    return write


@pytest.fixture
def ccx(tmp_path):
    """Solve the bar. TOP is its upper half, TIP its last elements, and END pulled by 100 MPa."""
    if not shutil.which("ccx"):
        pytest.skip("needs CalculiX")

    def solve(*steps, counts=(4, 2, 2), element="C3D8", top=210_000, clamped=False, bent=False):
        points, cells = bar(counts)
        x, y, z = points.T
        centres = points[cells].mean(axis=1)

        def listed(keyword, chosen):
            return [keyword, *(f"{n + 1}," for n in np.flatnonzero(chosen))]

        lines = ["*NODE", *(f"{n},{a},{b},{c}" for n, (a, b, c) in enumerate(points, 1))]
        lines += [f"*ELEMENT,TYPE={element}"]
        lines += [",".join(map(str, [n, *row + 1])) for n, row in enumerate(cells, 1)]
        lines += listed("*ELSET,ELSET=TIP", centres[:, 0] > 30)
        for name, upper, modulus in (("BOTTOM", False, 210_000), ("TOP", True, top)):
            lines += listed(f"*ELSET,ELSET={name}", (centres[:, 2] > 5) == upper)
            lines += [f"*MATERIAL,NAME={name}", "*ELASTIC", f"{modulus},.3", "*DENSITY", "7.8e-9"]
            lines += [f"*SOLID SECTION,ELSET={name},MATERIAL={name}"]
        lines += ["*BOUNDARY", *(f"{n + 1},1,{1 + 2 * clamped}" for n in np.flatnonzero(x == 0))]
        lines += ["1,2,3", f"{np.flatnonzero((x == 0) & (y == 10) & (z == 0))[0] + 1},3,3"]
        stretch = 40 * 100 / 210_000 * ((z - 5) / 5 if bent else np.ones(len(z)))
        pull = "".join(f"{n + 1},1,1,{stretch[n]:.8f}\n" for n in np.flatnonzero(x == 40))
        text = "".join(f"*STEP\n{step}\n{OUTPUT}" for step in steps or ["PULL"])
        text = "\n".join([*lines, text.replace("PULL\n", f"*STATIC\n*BOUNDARY\n{pull}")])
        (tmp_path / "bar.inp").write_text(text)
        subprocess.run(["ccx", "bar"], cwd=tmp_path, capture_output=True, check=True)
        return tmp_path / "bar.frd"

    return solve


def test_the_default_step_is_the_last_that_is_no_mode(ccx, wlfem):
    path = ccx("PULL", "*FREQUENCY\n1", "*BUCKLE\n1\n*CLOAD\n23,1,-100")
    found = wlfem("inspect", str(path), "--json").json
    assert found["step_kinds"] == ["static", "mode", "buckling", "buckling"]
    assert (found["step"], found["max_von_mises"]) == (1, approx(100, rel=1e-4))
    assert found["warnings"] == []
    assert "vibration mode, and a mode has no scale" in said(path, step=2)
    assert "buckling mode, and a mode has no scale" in said(path, step=-1)


@pytest.mark.parametrize(
    ("arrays", "words"),
    [
        ({"stress_mode_3": PULLED}, "no scale"),
        ({"BucklingStress": PULLED}, "no scale"),
        ({"stress": PULLED, "eigenvector": POINTS}, "no scale"),
        ({"stress_real": PULLED}, "one part of a harmonic"),
        ({"stress_ksi": PULLED}, "stresses in ksi"),
    ],
)
def test_names_give_away_what_an_array_is(vtu, arrays, words):
    assert words in said(vtu(**arrays))


def test_a_static_field_goes_before_a_mode(vtu):
    assert said(vtu(stress_static=PULLED, stress_mode_1=9 * PULLED)) == ""


@pytest.mark.parametrize("names", [("stress_real", "stress_imag"), ("stress", "stress_im")])
def test_a_real_and_an_imaginary_array_are_one_amplitude(vtu, names):
    found = summarise(vtu(**{names[0]: 3 * PULLED, names[1]: 4 * PULLED}), None, None, False)
    assert (found.max_von_mises, found.warnings) == (approx(500), [])


@pytest.mark.parametrize("names", [NAMES, "xx xy xz yy yz zz", "xx yy zz yz xz xy"])
def test_displacements_show_the_order(vtu, names):
    path = vtu(stress=stored(SIGMA, names), displacement=moved(SIGMA))
    assert imported(path).nodal_stress() == approx(stored(SIGMA))
    assert ("displacements show" in said(path)) == (names != NAMES)
    assert said(path, components=names.split()) == ""
    assert "contradict" in said(path, components=["xy", "yz", "zx", "xx", "yy", "zz"])


def test_an_order_that_nothing_confirms_is_a_warning_where_it_matters(vtu):
    assert "nothing in it confirms" in said(vtu(stress=stored(SIGMA)))
    assert said(vtu(stress=PULLED)) == ""
    # Read in another order, this would put shear on faces that are free.
    assert said(vtu(stress=stored(np.diag([0, 100.0, 0]))), symmetry_planes=["y=0"]) == ""


@pytest.mark.parametrize("row", [[100, 30, 30, 50, 0, 0, 0, 0, 0], [100, 50, 30]])
def test_plane_tensors_are_read_as_programs_write_them(vtu, row):
    path = vtu(flat=True, stress=np.tile(np.array(row, float), (len(POINTS), 1)))
    assert imported(path, thickness=1).nodal_stress()[0] == approx([100, 50, 0, 30, 0, 0])


def test_four_components_that_read_two_ways_need_the_key_or_displacements(vtu):
    matrix, names = np.diag([100.0, 50, 0]), "xx xy yx yy"
    path = vtu(flat=True, stress=stored(matrix, names))
    assert '["xx", "xy", "yx", "yy"]' in said(path, thickness=1)
    told = imported(path, thickness=1, components=names.split())
    shown = imported(vtu(flat=True, stress=stored(matrix, names), u=moved(matrix)), thickness=1)
    for field in (told, shown):
        assert field.nodal_stress()[0] == approx([100, 50, 0, 0, 0, 0])


def test_stress_in_local_axes_is_told_by_the_strain(vtu):
    matrix, axes = np.diag([100.0, 0, 0]), np.array([[3, 4, 0], [-4, 3, 0], [0, 0, 5]]) / 5
    nine = "xx xy xz yx yy yz zx zy zz"
    assert said(vtu(stress=stored(matrix, nine), u=moved(matrix))) == ""
    assert "local axes" in said(vtu(stress=stored(axes @ matrix @ axes.T, nine), u=moved(matrix)))


def test_stress_averaged_across_materials_is_a_warning_if_they_differ(ccx):
    assert "33% of the peak" in said(ccx(top=70_000), sets=["BOTTOM"])
    assert said(ccx(), sets=["BOTTOM"]) == ""


@pytest.mark.parametrize("element", ["C3D8R", "C3D8", "C3D8I"])
def test_one_point_elements_in_bending_are_a_warning(ccx, element):
    warnings = said(ccx(counts=(8, 2, 4), element=element, bent=True))
    assert ("one integration point" in warnings) == (element == "C3D8R")


def test_removed_elements_are_no_part_of_the_body(ccx, tmp_path):
    path = ccx("PULL", "*STATIC\n*MODEL CHANGE,TYPE=ELEMENT,REMOVE\nTIP\n*CLOAD\n32,1,100")
    assert "Its deck has *MODEL CHANGE" in said(path)
    (tmp_path / "bar.inp").unlink()
    field = imported(path)
    assert (field.volume, field.surface) == approx((3000, 1400))
    assert imported(path, step=1).volume == approx(4000)
    with pytest.raises(wl.InputError, match="not of one body"):
        wl.read_results(path, units="mm-MPa", between=[1, 2])


@pytest.mark.parametrize("domain", ["volume", "surface"])
def test_risk_at_a_clamped_face_is_named_with_its_share(ccx, domain):
    def doubts(path, **keys):
        model = wl.Weibull(modulus=10, strength=400, reference_size=1000, domain=domain)
        field = imported(path, **keys)
        return " ".join(check_resolution(field, model, Sampling(domain=domain), 1.0))

    # A uniform stress has 2 × 100 of its 1800 mm² on the ends.
    assert doubts(ccx(counts=(16, 4, 4))) == ""
    path = ccx("*STATIC\n*DLOAD\nTOP,GRAV,1e8,0,0,-1", counts=(12, 12, 4), clamped=True)
    assert "of the risk sits at faces that the file loads or holds" in doubts(path)
    assert "or holds" not in doubts(path, exclude_boxes=[[[0, 0, 0], [10, 10, 10]]])


@pytest.mark.parametrize(("scale", "units"), [(1e-3, "mm-MPa"), (1, "m-MPa")])
def test_a_size_that_no_part_has_is_a_warning(vtu, scale, units):
    assert "Check the key units" in said(vtu(scale * POINTS, stress=PULLED), units=units)


@pytest.mark.parametrize(
    "text",
    [
        "element,volume,mises [ksi]\n1,50,20\n",
        "element,volume,mises,unit\n1,50,20,ksi\n",
        "All stresses in ksi\nelement,volume,mises\n1,50,20\n",
    ],
)
def test_a_table_that_states_another_unit_is_a_warning(tmp_path, text):
    (tmp_path / "t.csv").write_text(text)
    assert "in ksi, but it is read as mm-MPa, which makes them 0.145" in said(tmp_path / "t.csv")
    assert "ksi" not in said(tmp_path / "t.csv", units="mm-ksi")


@pytest.mark.parametrize(
    "text", ["mode,volume,mises\n2,50,20\n", "Mode 2, 310 Hz\nvolume,mises\n50,20\n"]
)
def test_a_table_of_a_mode_is_a_warning(tmp_path, text):
    (tmp_path / "t.csv").write_text(text)
    assert "no scale" in said(tmp_path / "t.csv")


@pytest.mark.parametrize(("fall", "doubted"), [(0.02, False), (0.5, True)])
def test_risk_in_few_elements_is_sound_where_the_stress_is_gentle(vtu, fall, doubted):
    field = imported(vtu(stress=PULLED * (1 - fall) ** (POINTS[:, :1] / 10)))
    model = wl.Weibull(modulus=40, strength=400, reference_size=1000)
    assert bool(check_resolution(field, model, Sampling(), 1.0)) == doubted


@pytest.mark.parametrize("steps", [(1, 2), (2, 1)])
def test_held_faces_are_known_in_either_order_of_the_channels(ccx, steps):
    path = ccx("PULL", "PULL")
    channels = [wl.Channel(step=step, amplitude=step) for step in steps]
    # Each end of the bar has 2 × 2 faces.
    assert wl.read_results(path, units="mm-MPa", channels=channels).held_faces.sum() == 8
