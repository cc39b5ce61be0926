import numpy as np
import pynmea2
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from core.types.samples import Sample
from hardware.telegrams.decoder import Decoder, Framer
from hardware.telegrams.encode import ENCODERS
from hardware.telegrams.nmea import sentence

PSXN = b"$PSXN,23,0.35,-1.74,218.26,0.58*13\r\n"


def decode(*chunks):
    decoder, buffer, samples = Decoder(), Framer(), []
    for chunk in chunks:
        for line in buffer.feed(chunk):
            decoder.decode(line)
        samples += [reading.sample for reading in decoder.assembler.take()]
    return samples, decoder


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (PSXN, (-0.58, 0.35, -1.74, 218.26)),
        (b"$PSXN,23,1.28,1.93,104.68,-0.24*18\n", (0.24, 1.28, 1.93, 104.68)),
        (b"$PSXN,23,0.231,0.174,309.56,0.000*3\r", (0.0, 0.231, 0.174, 309.56)),
        (b"\xff\x00$PSXN,2" + PSXN, (-0.58, 0.35, -1.74, 218.26)),
        (sentence("PSXN,23,1,2,3,"), (None, 1, 2, 3)),
    ],
)
def test_psxn_sentences_decode_to_their_stated_values(line, expected):
    assert decode(line)[0] == [Sample(0.0, *expected)]


@pytest.mark.parametrize(
    ("line", "heave", "roll", "pitch"),
    [
        (b":00FFCA -0003F-0325  0319\r\n", -0.03, -3.25, 3.19),
        (b":1A4770 -0016H 0429 -0680\r\n", -0.16, 4.29, -6.80),
        (b":090048  0013F-0067  0035\r\n", 0.13, -0.67, 0.35),
    ],
)
def test_tss1_roll_is_the_dip_of_the_starboard_axis(line, heave, roll, pitch):
    (sample,), _ = decode(line)
    starboard = Rotation.from_euler("ZYX", [0, sample.pitch_deg, sample.roll_deg], degrees=True).apply(
        [0, 1, 0]
    )
    assert np.degrees(np.arcsin(starboard[2])) == pytest.approx(roll, abs=1e-4)
    assert (sample.heave_m, sample.pitch_deg, sample.valid) == (heave, pitch, True)


def test_settling_tss1_is_invalid():
    assert not decode(b":00FFCA -0003f-0325  0319\r\n")[0][0].valid


@pytest.mark.parametrize(
    ("flags", "valid", "heading"),
    [
        ("2,0,0,0", True, 218.26),
        ("0,2,0,0", False, 218.26),
        ("0,0,2,0", True, None),
        ("0,0,0,2", False, 218.26),
    ],
)
def test_psxn_quality_stands_until_renewed(flags, valid, heading):
    samples, _ = decode(sentence(f"PSXN,20,{flags}"), PSXN, PSXN, b"$PSXN,20,1,0,0,0*3A\n", PSXN)
    assert [(s.valid, s.heading_deg) for s in samples] == [(valid, heading)] * 2 + [(True, 218.26)]


def test_rates_join_the_attitude_before_them():
    rates = [sentence(f"PSXN,24,{n},2,3,0.4") for n in range(3)]
    samples, _ = decode(PSXN, rates[0], PSXN, rates[1], PSXN, PSXN, rates[2])
    assert samples[1][6:9] == (-0.4, 1, 2) and samples[1].yaw_rate_deg_s == 3
    assert [s.roll_rate_deg_s for s in samples[:3]] == [None, 1, None]


@pytest.mark.parametrize(
    ("line", "counter"),
    [
        (PSXN.replace(b"0.35", b"0.36"), "bad_checksums"),
        (PSXN[:-6] + b"\n", "malformed"),
        (sentence("PSXN,23,1,2,3"), "malformed"),
        (sentence("PSXN,23,nan,2,3,4"), "malformed"),
        (sentence("PSXN,23,1,200,3,4"), "malformed"),
        (b":00FFCA -0003F-0325 0319\n", "malformed"),
        (b"\xf8" * 5000, "junk_bytes"),
    ],
)
def test_damage_is_counted_and_not_used(line, counter):
    samples, decoder = decode(line)
    assert not samples
    assert getattr(decoder, counter) > 0


def test_one_of_two_formats_is_followed():
    assert [s.heave_m for s in decode((PSXN + b":00FFCA -0003F-0325  0319\r\n") * 9)[0]] == [-0.58] * 9


def test_pynmea2_reads_what_is_encoded():
    zda, _, motion = map(pynmea2.parse, ENCODERS["psxn"](Sample(3723.5, 1.5, -2, 3, 40)).decode().split())
    assert zda.timestamp.isoformat().startswith("01:02:03.5")
    assert [float(v) for v in (motion.heave, motion.roll, motion.pitch)] == [-1.5, -2, 3]


@pytest.mark.parametrize("name", ENCODERS)
@given(
    motion=st.tuples(*[st.floats(-30, 30)] * 3),
    valid=st.booleans(),
    junk=st.binary(),
    size=st.integers(1, 40),
)
def test_encoded_samples_come_back_through_junk_and_any_chunking(name, motion, valid, junk, size):
    data = junk + b"\n" + ENCODERS[name](Sample(0, *motion, valid=valid))
    (sample,), _ = decode(*(data[i : i + size] for i in range(0, len(data), size)))
    assert sample[1:4] == pytest.approx(motion, abs=0.007)
    assert sample.valid == valid
