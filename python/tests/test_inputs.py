import io
from fractions import Fraction

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import steiner_adapt as sa

GRID = [[0, 0], [8, 0], [0, 6], [9, 7]]
LAKE = [(4, 3), (3, -9), (5, -9)]


@pytest.mark.parametrize(
    "given",
    [
        *(np.array(GRID, kind) for kind in ["u1", "i8", "f2", "f4", ">f8", np.longdouble, object]),
        np.asfortranarray(GRID, float),
        np.repeat(np.array(GRID, float), 2, axis=1)[:, ::2],
        np.array(GRID[::-1], float)[::-1],
        [[Fraction(x), y] for x, y in GRID],
        map(tuple, GRID),
        pd.DataFrame(GRID),
        pd.DataFrame(GRID, columns=["x", "y"])[["y", "x"]],
        shapely.MultiPoint(GRID),
        shapely.points(GRID),
        gpd.GeoSeries(shapely.points(GRID)),
        gpd.GeoSeries(shapely.points(GRID)).values,
        io.StringIO("x;y\n0;0\n8;0\n0;6\n9;7\n"),
        b"[[0,0],[8,0],[0,6],[9,7]]",
        sa.solve(GRID),
    ],
    ids=lambda given: type(given).__name__,
)
def test_every_form_of_points_gives_one_tree(given):
    assert sa.solve(given) == sa.solve(GRID)


def test_single_precision_is_taken_exactly(points):
    narrow = points.astype(np.float32)
    for given in [narrow, pd.DataFrame(narrow, columns=["x", "y"])]:
        assert np.array_equal(sa.solve(given).terminals, narrow)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([], "no terminals"),
        (None, "shape"),
        (7, "shape"),
        ([[0, 0], [1]], "regular array"),
        ([[0, 1, 2, 3]], "two or three"),
        ([[0, 0], [1, np.nan]], "point 1 has the coordinate NaN"),
        ([[0, 0], [1, 10**400]], "real numbers"),
        ([[0, 1j]], "real numbers"),
        ([["0", "1"]], "real numbers"),
        (np.ma.masked_equal(GRID, 8), "masked"),
        ([shapely.Point(0, 0), (1, 1)], "item 1 is no geometry"),
        (gpd.GeoSeries([shapely.Point(0, 0), None]), "feature 2"),
        (pd.DataFrame({"x": [0, np.nan, 1], "y": [0, np.nan, 1]}), "row 1"),
        (shapely.MultiPoint([(0, 0), (np.inf, 1)]), "not finite"),
        (shapely.LineString(GRID), "no coordinates"),
    ],
)
def test_bad_points_are_refused(given, message):
    with pytest.raises(ValueError, match=message):
        sa.solve(given)


def test_an_unknown_keyword_is_refused():
    with pytest.raises(TypeError, match="lonlats"):
        sa.solve(GRID, lonlats=True)


def test_sites_go_by_name_or_number():
    tree = sa.solve(dict(zip("ABCD", GRID, strict=True)))
    assert tree == sa.solve(GRID, names=list("ABCD")) == sa.solve(shapely.points(GRID), names=iter("ABCD"))
    assert tree == sa.solve(pd.DataFrame(GRID, list("ABCD"), ["x", "y"]))
    moved = tree.adapt([[0, 0], [8, 1], [0, 6], [9, 7]])
    assert moved == tree.adapt({"B": (8, 1)}) == tree.adapt({1: shapely.Point(8, 1)})
    assert tree.adapt(add={"E": (4, 9)}, remove=["A", 2]).names == ["B", "D", "E"]
    assert tree.adapt({"D": (9, 7), "F": (1, 1)}, whole_list=True).names == ["D", "F"]
    for change, message in [({"remove": "b2"}, 'nearest is "B"'), ({"remove": 4}, "no site number 4")]:
        with pytest.raises(ValueError, match=message):
            tree.adapt(**change)


def test_a_frame_keeps_its_system_and_its_columns(fixtures):
    table = pd.read_csv(fixtures / "pumps.csv").assign(built=pd.Timestamp("2001-02-03"), flow=np.nan)
    frame = gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(table.longitude, table.latitude), crs=4326)
    in_degrees, on_grid = sa.solve(frame), sa.solve(frame.to_crs(27700))
    assert in_degrees.length == sa.solve(fixtures / "pumps.csv").length == sa.solve(table).length
    assert (in_degrees.crs, on_grid.crs, on_grid.unit) == ("EPSG:4326", "EPSG:27700", "m")
    assert on_grid.length == pytest.approx(in_degrees.length, rel=1e-3)
    assert sa.solve(frame.to_crs(3857)).length == pytest.approx(in_degrees.length, rel=1e-9)
    assert sa.solve(on_grid.terminals, crs=27700).crs == "EPSG:27700"
    back = gpd.GeoDataFrame.from_features(on_grid, crs=on_grid.crs)
    assert back[back.kind == "link"].length.sum() == pytest.approx(on_grid.length, rel=1e-12)
    assert back.built[0] == "2001-02-03T00:00:00"
    assert sa.read_tree(back).steiner.tolist() == on_grid.steiner.tolist()
    assert in_degrees.adapt(frame.to_crs(3857)[2:4]).length == pytest.approx(in_degrees.length, rel=1e-12)


def test_a_table_keeps_its_headings_under_other_names():
    table = pd.DataFrame({"lat": [62, 62, 62.2], "lon": [25, 25.4, 25.2], "Name": list("xyz")})
    for given in [table, gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(table.lon, table.lat), crs=4326)]:
        tree = sa.solve(given, names=list("abc"))
        assert (tree.names, tree.length) == (list("abc"), sa.solve(table).length)


def test_labels_count_wherever_they_are_given():
    tree = sa.solve(GRID, names=list("abcd"))
    assert np.array_equal(tree.adapt(pd.DataFrame(GRID, list("abcd"))[::-1]).terminals, GRID)
    by_name = pd.Series({"d": 0.01, "a": 0})
    assert sa.sensitivity(tree, sigma=by_name).to_json() == sa.sensitivity(tree, sigma=[0, 0, 0, 0.01]).to_json()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"remove": 1}, "is the name of one site"),
        ({"moved": {1: (4e5, 3e5)}}, "is the name of one site"),
        ({"moved": {0: (-2, 52)}, "lonlat": True}, "own coordinates"),
        ({"moved": {0: shapely.box(0, 0, 1, 1)}}, "one point"),
        ({"moved": {"1": (-2, 52)}}, "may be longitude and latitude"),
        ({"add": shapely.Point(-2, 52)}, "may be longitude and latitude"),
    ],
)
def test_a_change_that_could_be_misread_is_refused(change, message):
    tree = sa.solve(np.add(GRID, (4e5, 3e5)), names=[1, 2, 3, 4], crs=27700)
    with pytest.raises(ValueError, match=message):
        tree.adapt(**change)


def test_heights_that_are_dropped_get_a_warning():
    with pytest.warns(sa.SteinerWarning, match="heights") as given:
        sa.solve(shapely.points([(0, 0, 0), (1, 0, 9)]))
    assert given[0].filename == __file__


def test_a_plain_index_gives_no_names():
    frame = gpd.GeoSeries(shapely.points(GRID))
    tree = sa.solve(frame[1:]).adapt(add=frame[:1])
    assert tree.names is None
    assert tree.length == pytest.approx(sa.solve(GRID).length)


def test_values_that_look_like_degrees_get_a_warning(fixtures):
    degrees = pd.read_csv(fixtures / "pumps.csv")[["longitude", "latitude"]].to_numpy()
    with pytest.warns(sa.SteinerWarning, match="--lonlat") as given:
        sa.solve(degrees)
    assert given[0].filename == __file__
    assert sa.solve(degrees, lonlat=True).unit == "m"


@pytest.mark.parametrize(
    "lake",
    [
        LAKE,
        [np.array(LAKE)],
        shapely.Polygon(LAKE),
        [shapely.Polygon(LAKE), shapely.box(3, 5, 4, 6)],
        (LAKE, "solid"),
        {"lake": shapely.Polygon(LAKE)},
        pd.DataFrame({"wkt": [shapely.Polygon(LAKE).wkt]}),
        (gpd.GeoDataFrame({"Weight": [1.1]}, geometry=[shapely.Polygon(LAKE)]), "solid"),
        [(shapely.Polygon(LAKE), np.inf)],
        gpd.GeoDataFrame({"weight": [np.nan]}, geometry=[shapely.Polygon(LAKE)]),
    ],
    ids=lambda given: type(given).__name__,
)
def test_every_form_of_obstacle_is_gone_round(lake):
    tree = sa.solve([(0, 0), (8, 0)], obstacles=lake)
    assert (tree.cost, tree.routes[0].tolist()) == (10, [[4, 3]])


def test_weights_borders_and_no_obstacles():
    ends, strip = [(0, 0), (8, 0)], shapely.box(3, -50, 5, 50)
    assert sa.solve(ends, obstacles=(strip, 2)).cost == sa.solve(ends, obstacles=strip, weight=2).cost == 10
    assert sa.solve(ends, within=shapely.box(-1, -5, 9, 5) - shapely.Polygon(LAKE)).cost == 10
    assert sa.solve(ends, obstacles=(strip, 2)).adapt(obstacles=[]).cost == 8
    assert sa.solve(ends, obstacles=gpd.GeoSeries([strip])[:0]).adapt(remove=[]).cost == 8
    assert sa.solve(ends, within=[shapely.box(-1, -1, 5, 1), shapely.box(4, -1, 9, 1)]).cost == 8
    with pytest.raises(ValueError, match="positive number"):
        sa.solve(ends, obstacles=(strip, -1))
