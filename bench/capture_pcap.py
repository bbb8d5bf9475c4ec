"""The pcaps of the capture benchmark: masters that poll drives through Modbus TCP gateways."""

import random
import struct
from dataclasses import dataclass
from pathlib import Path

CONNECTIONS = 4


@dataclass(frozen=True)
class Polling:
    drive: str
    reads: list[tuple[int, int]]  # Address and word count.
    written: int  # An address, and the bound of its values.
    written_below: int


# One register, the motion settings, a status word with bit fields.
STEPPER = Polling("bus-stepper", [(0, 1), (64, 6), (75, 1), (39, 2)], 64, 65536)
# Currents, speeds and positions, most of which are scaled to fractions of a unit.
SCALED = Polling("agemotion", [(0x15, 1), (0x20, 4), (0x45, 1), (0x80, 1), (0x2C, 2)], 0x40, 5600)


def exchange(polling: Polling, dice: random.Random) -> tuple[bytes, bytes]:
    """The bodies of a request and its reply. Reads repeat, as a master polls; all values are random."""
    if dice.randrange(5) == 0:
        write = struct.pack(">BBHH", 1, 6, polling.written, dice.randrange(polling.written_below))
        return write, write
    address, words = dice.choice(polling.reads)
    values = [dice.randint(1, 5600) for _ in range(words)]
    return struct.pack(">BBHH", 1, 3, address, words), struct.pack(f">BBB{words}H", 1, 3, 2 * words, *values)


def packet(connection: int, side: int, numbers: list[int], data: bytes) -> bytes:
    hosts = [bytes([10, 0, 0, 2]), bytes([10, 0, 1, connection + 1])]
    ports = [49152 + connection, 502]
    tcp = struct.pack(">HHIIBBHHH", ports[side], ports[1 - side], numbers[side], numbers[1 - side], 0x50, 0x18, 8192, 0, 0)
    ip = struct.pack(">BBHHHBBH", 0x45, 0, 40 + len(data), 0, 0x4000, 64, 6, 0)
    return bytes(12) + b"\x08\x00" + ip + hosts[side] + hosts[1 - side] + tcp + data


def write_pcap(path: Path, polling: Polling, frames: int) -> None:
    """One frame to a packet, 5 ms apart."""
    dice = random.Random(1)
    numbers = [[1, 1] for _ in range(CONNECTIONS)]
    with path.open("wb") as file:
        file.write(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1))
        for turn in range(frames // 2):
            connection = turn % CONNECTIONS
            for side, body in enumerate(exchange(polling, dice)):
                data = struct.pack(">HHH", turn // CONNECTIONS % 65536, 0, len(body)) + body
                frame = packet(connection, side, numbers[connection], data)
                numbers[connection][side] += len(data)
                seconds, micros = divmod((2 * turn + side) * 5000, 10**6)
                file.write(struct.pack("<IIII", seconds, micros, len(frame), len(frame)) + frame)
