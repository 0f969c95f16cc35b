import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.flow.populations import history_of
from wakeline.compilers.marks.flow.layout.forces import MAX_REACH, settle
from wakeline.compilers.marks.flow.layout.streams import HEADROOM, lay_out, measure, spread
from wakeline.compilers.scales import Band, Linear
from wakeline.compilers.scene.primitives import ease
from wakeline.transforms.loyalty.trajectories import ALPHABET, Trajectories

quick = settings(max_examples=60, deadline=None, derandomize=True)


@st.composite
def histories(draw):
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    shape = draw(st.integers(1, 200)), draw(st.integers(1, 9))
    uses = rng.poisson(draw(st.floats(0.2, 9)), shape) * (rng.random(shape[1]) > 0.15)
    uses[0, 0] = 1
    return history_of(uses, (1, *sorted(draw(st.sets(st.integers(2, 14), max_size=11)))))


def laid_out(history):
    users = Linear((0, history.layer_sizes.sum(axis=1).max()), (300, 0))
    ruler = measure([history], Band([""] * len(history.span), (0, 800)), users)
    stream = lay_out(history, ruler, HEADROOM + 300, 2)
    return ruler, stream, stream.moves.query("source != target")


@quick
@given(histories())
def test_users_are_conserved_from_period_to_period(history):
    sizes, moves = history.layer_sizes, history.moves.users
    assert (moves.sum(axis=2)[:, 1:] == sizes[:-1]).all()
    assert (moves.sum(axis=1)[:, 1:] == sizes[1:]).all()
    leavers = moves[:, 1:, 0].sum(axis=1)
    assert (history.returns(3).sum(axis=1)[:-1] <= leavers).all()


@quick
@given(histories())
def test_layers_stack_without_gaps_as_thick_as_their_users(history):
    ruler, stream, _ = laid_out(history)
    assert np.diff(stream.edges, axis=1) == pytest.approx(stream.sizes * ruler.layer)
    assert stream.edges.min() == pytest.approx(HEADROOM)
    assert 0 < ruler.branch <= ruler.widest <= ruler.layer


@quick
@given(histories())
def test_bundles_are_packed_and_end_inside_their_layer(history):
    ruler, stream, branches = laid_out(history)
    branches = branches.assign(
        out=branches["source"] > branches["target"],
        layer=branches[["source", "target"]].min(axis=1),
    )
    for (t, out, layer), bundle in branches.groupby(["t", "out", "layer"]):
        ends = np.sort([*(bundle["slot"] - bundle["users"] / 2), bundle["bundle"].iloc[0] / 2])
        assert np.diff(ends) == pytest.approx(bundle.sort_values("slot")["users"])
        (reach,), (node,) = set(bundle["reach"]), set(bundle["node"])
        assert (bundle["lane"] + bundle["users"] / 2).max() * ruler.branch < reach < ruler.step / 2
        share = ease(reach / ruler.step if out else 1 - reach / ruler.step)
        edges = stream.edges[t] + (stream.edges[t + 1] - stream.edges[t]) * share
        top, bottom = (0, edges[0]) if layer < 0 else edges[layer : layer + 2]
        assert top - 1e-6 <= node <= bottom + 1e-6


@quick
@given(histories())
def test_branches_that_share_a_layer_have_lanes_of_their_own(history):
    branches = laid_out(history)[2]
    for _, side in branches.groupby(["t", branches["source"] > branches["target"]]):
        low, high = np.sort(side[["source", "target"]].to_numpy()).T
        for layer in range(-1, len(history.bins)):
            lanes = side[(low <= layer) & (layer < high)].sort_values("lane")
            half = lanes["users"].to_numpy() / 2
            assert (np.diff(lanes["lane"]) >= half[1:] + half[:-1] - 1e-9).all()


@quick
@given(st.lists(st.floats(0, 300), min_size=1, max_size=12))
def test_labels_keep_their_order_their_distance_and_their_bounds(wanted):
    places = spread(np.sort(wanted), 16, 40, 290)
    assert (np.diff(places) >= 16 - 1e-9).all()
    assert 40 <= places[0] <= places[-1] <= 290 + 1e-9


def test_a_bundle_ends_at_its_mean_loyalty():
    def depth(lesser):
        uses = np.array([[20, lesser]] * 5 + [[5, 5]] * 95)
        _, stream, branches = laid_out(history_of(uses, (1, 11)))
        top, bottom = stream.edges[:, :2].mean(axis=0)
        return (branches["node"].item() - top) / (bottom - top)

    assert [depth(2), depth(8)] == pytest.approx([0.15, 0.75], abs=0.02)


def test_forces_mirror_align_and_repel():
    flat = np.zeros_like
    least = np.zeros((2, 3, 2))
    least[0, 1, 0] = 0.42
    reach = settle(np.full(least.shape, 0.05), least, flat)
    free = settle(np.full(least.shape, 0.05), 0 * least, flat)
    assert reach[1, 0, 0] > free[1, 0, 0] + 0.003  # the inflow that shares its root follows
    assert reach[0, 1, 1] > free[0, 1, 1] + 0.003  # and so does the outflow in the layer below
    assert reach[1, 1, 0] < free[1, 1, 0]  # while the spring keeps the cell's inflow away
    assert settle(np.full(least.shape, 0.3), 0 * least, flat).max() < free.min() <= MAX_REACH


@quick
@given(histories())
def test_trajectories_spell_every_move(history):
    members = np.bincount(history.user) > 0
    strings = Trajectories([history], members, 0).spell(np.flatnonzero(members))
    codes = np.array([[ALPHABET.index(letter) for letter in text] for text in strings])
    for t, moves in enumerate(history.moves.users):
        assert (np.bincount(codes[:, t], minlength=moves.size)[1:] == moves.ravel()[1:]).all()


def test_a_sample_is_unbiased_and_reaches_small_branches():
    rng = np.random.default_rng(0)
    uses = rng.poisson(rng.gamma(1, 2, (20_000, 1)), (20_000, 8)) + (np.arange(8) == 0)
    history, members = history_of(uses, (1, 3, 6, 10)), np.ones(20_000, bool)
    exact, estimates = history.moves.users, []
    for seed in range(12):
        users, weights = Trajectories([history], members, seed).sample(1_500)
        assert (len(users), weights.sum()) == (1_500, pytest.approx(20_000))
        parts = [(w, np.isin(history.user, users[weights == w])) for w in set(weights)]
        estimates.append(sum(w * history.only(mask).moves.users for w, mask in parts))
    assert exact[exact > 0].min() <= 2
    assert np.mean([(estimate[exact > 0] > 0).mean() for estimate in estimates]) > 0.98
    assert np.mean(estimates, axis=0)[exact > 500] == pytest.approx(exact[exact > 500], rel=0.12)
