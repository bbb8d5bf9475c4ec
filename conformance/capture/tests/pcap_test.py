"""pcap and pcapng files."""

import struct

import pytest
from recording import (
    CURRENT, MEANT, READ, RST, TALK, WRITE, Tcp, ethernet, ethertype, ip, mbap, modbus_tcp, pcap, pcapng, rtu,
)  # fmt: skip

LINKS = {
    "Ethernet": (1, ethernet),
    "two VLAN tags": (1, lambda p: bytes(12) + b"\x88\xa8\0\1\x81\0\0\2" + ethertype(p) + p),
    "loopback": (0, lambda p: b"\2\0\0\0" + p),
    "raw IP": (101, bytes),
    "Linux cooked": (113, lambda p: bytes(14) + ethertype(p) + p),
    "Linux cooked 2": (276, lambda p: ethertype(p) + bytes(18) + p),
}


@pytest.mark.parametrize("hosts", [("10.0.0.2", "10.0.0.7"), ("fd00::2", "fd00::7")])
@pytest.mark.parametrize("link", LINKS)
def test_link_types(decode, link, hosts):
    tcp = Tcp((hosts[0], 49152), (hosts[1], 502))
    decoded = decode(pcap(tcp.open() + tcp.talk(modbus_tcp(TALK)) + tcp.close(), *LINKS[link]))
    assert (decoded.bytes, decoded.meant) == (modbus_tcp(TALK), MEANT)
    assert [frame["packet"] for frame in decoded.frames] == [4, 5, 6, 7]
    assert hosts[1] in decoded.frames[0]["route"]


@pytest.mark.parametrize("write", [pcapng, lambda p: pcap(p, order=">"), lambda p: pcap(p, nanoseconds=True)])
def test_file_formats(decode, write):
    decoded = decode(write(Tcp().talk(modbus_tcp(TALK))))
    assert (decoded.meant, [frame["time"] for frame in decoded.frames]) == (MEANT, [0, 0.01, 0.02, 0.03])


@pytest.mark.parametrize("port", [502, 8899])
@pytest.mark.parametrize("frames", [TALK, modbus_tcp(TALK)], ids=["RTU", "Modbus TCP"])
def test_either_protocol_on_any_port_a_byte_at_a_time(decode, frames, port):
    tcp = Tcp(server=("10.0.0.7", port), start=2**32 - 10)
    packets = tcp.open() + [tcp.segment(i % 2, bytes([byte])) for i, frame in enumerate(frames) for byte in frame]
    decoded = decode(pcap(packets))
    assert (decoded.bytes, decoded.meant) == (frames, MEANT)


def test_a_device_server_that_dials_its_master(decode):
    tcp = Tcp(server=("10.0.0.7", 8899))
    packets = tcp.open() + [tcp.segment(1 - i % 2, frame) for i, frame in enumerate(TALK[2:] + TALK)]
    assert decode(pcap(packets)).meant == MEANT[2:] + MEANT


def test_fields_of_modbus_tcp(drivecheck, save):
    text = drivecheck("decode", "bus-stepper", "--file", save(pcap([Tcp().ask(mbap(258, READ))])), "--bytes").stdout
    assert "0  01 02        transaction: 258" in text
    assert "6  01           unit" in text
    assert "CRC" not in text


@pytest.mark.parametrize("frames", [TALK, modbus_tcp(TALK)], ids=["RTU", "Modbus TCP"])
def test_retransmitted_overlapping_and_reordered_segments(decode, frames):
    tcp = Tcp()
    opening = tcp.open()
    ask = tcp.ask(frames[0])
    first, second, third = tcp.answer(frames[1][:2]), tcp.answer(frames[1][2:5]), tcp.answer(frames[1][5:])
    start = tcp.ask(frames[2][:5])
    tcp.next[0] -= 5
    whole, answer = tcp.ask(frames[2]), tcp.answer(frames[3])
    tcp.next[0] -= 1
    keep_alive = tcp.ask(b"\0")
    packets = opening + [ask, ask, third, second, first, second, start, whole, answer, keep_alive] + tcp.close() + [answer]
    decoded = decode(pcap(packets))
    assert (decoded.bytes, decoded.meant) == (frames, MEANT)
    assert "3 TCP retransmissions" in decoded.summary


def test_replies_are_paired_by_transaction(decode):
    tcp = Tcp()
    other, its_value = rtu("01 03 00 01 00 01"), rtu("01 03 02 06 40")
    decoded = decode(pcap([tcp.ask(mbap(7, READ) + mbap(8, other)), tcp.answer(mbap(8, its_value) + mbap(7, CURRENT))]))
    assert decoded.answers == [None, None, 2, 1]
    assert decoded.meant[3] == MEANT[1]


def test_a_request_may_cross_half_a_reply(decode):
    tcp = Tcp()
    read, current, write, written = modbus_tcp(TALK)
    packets = [tcp.ask(read), tcp.answer(current[:8]), tcp.ask(write), tcp.answer(current[8:] + written)]
    assert decode(pcap(packets)).answers == [None, None, 1, 2]


def test_connections_are_kept_apart(decode):
    one, two = Tcp(), Tcp(("10.0.0.3", 49152), ("10.0.0.8", 4001))
    web = Tcp(("10.0.0.2", 50000), ("10.0.0.9", 80))
    turns = zip(one.talk(modbus_tcp(TALK)), web.talk([b"GET / HTTP/1.1\r\n\r\n"] * 4), two.talk(TALK[2:] + TALK[:2]))
    content = pcap([packet for turn in turns for packet in turn])
    decoded = decode(content)
    assert (decoded.meant[0::2], decoded.meant[1::2]) == (MEANT, MEANT[2:] + MEANT[:2])
    assert "1 connection of another protocol" in decoded.summary
    for gateway in ["10.0.0.8", ":4001", "10.0.0.8:4001"]:
        assert decode(content, "--gateway", gateway).meant == MEANT[2:] + MEANT[:2]
    assert "is not an IP address" in decode(content, "--gateway", "10.0.0", status=2).summary


def test_ports_may_be_used_again(decode):
    first, second = Tcp(start=5000), Tcp(start=4990)
    packets = first.open() + first.talk(TALK) + [first.segment(0, flags=RST)] + second.open() + second.talk(TALK)
    assert decode(pcap(packets)).meant == MEANT * 2


def test_more_connections_than_are_kept(decode):
    packets = [packet for port in range(1100) for packet in Tcp(("10.0.0.2", 2000 + port)).talk(TALK[:2])]
    assert decode(pcap(packets)).meant == MEANT[:2] * 1100


def test_a_lost_packet_is_placed_and_decoding_goes_on(decode):
    packets = Tcp().talk(modbus_tcp(TALK * 2))
    decoded = decode(pcap(packets[:3] + packets[4:]), status=1)
    assert [(d["packet"], d["message"]) for d in decoded.damage] == [(4, "the capture lacks 12 bytes from 10.0.0.7:502")]
    assert decoded.meant == MEANT[:3] + MEANT


def test_what_was_decoded_is_printed_whole_across_output_blocks(drivecheck, save):
    tcp = Tcp()
    packets = [tcp.segment(i % 2, frame) for i, frame in enumerate(TALK * 1000)]
    lines = drivecheck("decode", "bus-stepper", "--file", save(pcap(packets))).stdout.splitlines()[1:]
    assert [line.split("unit 1: ")[1] for line in lines] == [meaning for _, meaning in MEANT] * 1000


@pytest.mark.parametrize("framing", ["rtu", "ascii"])
def test_a_wrong_field_of_modbus_tcp_is_placed_by_bytes(decode, framing):
    no_words = mbap(1, rtu("01 03 12 B0 00 00"))
    frame = decode(pcap([Tcp().ask(no_words)]), "--framing", framing, drive="fdk-single").frames[0]
    assert [(note["reason"], note["offset"]) for note in frame["notes"]] == [("quantity", 10)]


def test_packets_cut_by_the_snapshot_length(decode):
    decoded = decode(pcap(Tcp().talk([READ, CURRENT, rtu("01 03 00 00 00 02"), rtu("01 03 04 0a 8c 06 40")] + TALK), snap=62), status=1)
    assert [(d["packet"], d["reason"]) for d in decoded.damage] == [(4, "lost")]
    assert decoded.meant[4:] == MEANT


def test_a_file_that_is_cut_short(decode):
    decoded = decode(pcap(Tcp().talk(TALK))[:-5], status=1)
    assert decoded.meant == MEANT[:3]
    assert [(d["packet"], d["reason"]) for d in decoded.damage] == [(4, "unreadable")]


def test_files_that_are_refused(decode):
    assert "is not a pcap or pcapng file that can be read" in decode(pcap([])[:10], status=2).summary
    assert "link type, IEEE802_11, is not supported" in decode(pcap([], link=105), status=2).summary
    assert "holds no frame" in decode(pcap([]), status=2).summary


def test_udp(decode):
    ends = [("10.0.0.2", 40000), ("10.0.0.7", 8899)]

    def datagram(i, data):
        (source, port), (target, other) = ends[i % 2], ends[1 - i % 2]
        return ip(source, target, 17, struct.pack(">HHHH", port, other, 8 + len(data), 0) + data)

    assert decode(pcap([datagram(i, frame) for i, frame in enumerate(TALK)])).meant == MEANT


def test_serial_sniffer(decode):
    assert decode(pcap([READ, CURRENT[:3], CURRENT[3:], WRITE + WRITE], 147, bytes)).meant == MEANT


@pytest.mark.parametrize("link, header", [(227, struct.pack(">I", 1)), (113, b"\0\1" + bytes(12) + b"\0\x0c" + struct.pack("<I", 1))])
def test_socketcan(decode, link, header):
    frames = [bytes.fromhex("01 28 00 00 00 00 00 00"), bytes.fromhex("01 28 04 00 00 01 00 00")]
    decoded = decode(pcap(frames, link, lambda data: header + b"\x08\0\0\0" + data), drive="shuoke-m4505s")
    assert (decoded.bytes, decoded.answers) == (frames, [None, 1])
