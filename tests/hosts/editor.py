"""Swingscope's editor on a desktop, worked by mouse and keys. Each step waits for its effect."""

from desktop import Colour, Desktop

AMBER = (0xFF, 0xB5, 0x47)
CYAN = (0x52, 0xCF, 0xF2)
GREEN = (0x5F, 0xE0, 0x9B)
BRIGHT = (0xF0, 0xF3, 0xF7)
WHITE = (0xFF, 0xFF, 0xFF)
DEFAULT_SIZE = (1000, 660)

# Places at the default size: points to click, and areas to watch.
LOGO = (14, 10, 40, 26)
READING = (20, 80, 400, 130)
RESWING = (857, 96)
AMOUNT_KNOB = (815, 130, 80, 68)
TARGET_FIELD = (730, 199, 80, 26)
TONAL = (933, 243)
LOCK = (730, 277, 76, 24)
OUTPUT_VALUE = (625, 325, 70, 24)
PRACTICE = (262, 23)
GROOVE = (333, 23)
AIM_ROW = (84, 105, 610, 55)
LOAD_GROOVE = (815, 582, 78, 24)
EXPORT_GROOVE = (899, 582, 78, 24)
TRACKS = (405, 23)
ALL = (22, 578, 56, 28)
SEND = (84, 578, 72, 28)
NOTICE = (10, 590, 100, 24)
POCKET = (280, 90, 160, 60)
LOAD = (854, 241)


class Editor:
    def __init__(self, desktop: Desktop, size: tuple[int, int] = DEFAULT_SIZE) -> None:
        """Waits for an editor to be on show at `size`."""
        self.desktop = desktop
        self.window = desktop.window("^Swingscope$")
        self.wait_for_size(size)

    def count(self, colour: Colour, part: tuple[int, int, int, int]) -> int:
        return int(self.desktop.matches(colour, self.desktop.area(self.window).part(*part)).sum())

    def wait_for_size(self, size: tuple[int, int]) -> None:
        """Waits until the window has this size, and its grip is drawn in the corner."""

        def is_drawn() -> bool:
            area = self.desktop.area(self.window)
            grip = area.part(size[0] - 16, size[1] - 16, 14, 14)
            has_grip = self.desktop.matches((200, 200, 200), grip, slack=110).any()
            return (area.width, area.height) == size and bool(has_grip)

        self.desktop.wait(f"an editor of {size}", lambda: is_drawn() and self.count(AMBER, LOGO))

    def click(self, x: int, y: int) -> None:
        area = self.desktop.area(self.window)
        self.desktop.xdotool("mousemove", area.x + x, area.y + y, "click", 1)

    def push(self, button: tuple[int, int, int, int]) -> None:
        """Clicks a button once its label is lit."""
        area = self.desktop.area(self.window).part(*button)
        self.desktop.wait("a button", lambda: self.desktop.matches(BRIGHT, area, slack=30).any())
        self.click(button[0] + button[2] // 2, button[1] + button[3] // 2)

    def choose_reswing(self) -> None:
        assert not self.count(CYAN, AMOUNT_KNOB)
        self.click(*RESWING)
        self.desktop.wait("the knobs to light", lambda: self.count(CYAN, AMOUNT_KNOB))

    def type_target(self, text: str) -> None:
        def is_typing() -> bool:
            return self.count(CYAN, TARGET_FIELD) > 50

        self.click(TARGET_FIELD[0] + 40, TARGET_FIELD[1] + 13)
        self.desktop.wait("the field to open", lambda: is_typing() and self.has_keys())
        self.desktop.xdotool("type", text)
        self.desktop.xdotool("key", "Return")
        self.desktop.wait("the field to close", lambda: not is_typing() and not self.has_keys())

    def lock(self) -> None:
        self.click(LOCK[0] + 38, LOCK[1] + 12)
        self.desktop.wait("Lock to light", lambda: self.count(AMBER, LOCK) > 1000)

    def is_measuring_output(self) -> bool:
        return self.count(CYAN, OUTPUT_VALUE) > 20

    def choose_practice(self) -> None:
        self.click(*PRACTICE)
        self.desktop.wait("the dial", lambda: self.count(GREEN, POCKET))

    def shows_groove(self) -> bool:
        return self.count(CYAN, AIM_ROW) > 200

    def says_done(self) -> bool:
        area = self.desktop.area(self.window).part(*NOTICE)
        return bool(self.desktop.matches(GREEN, area, slack=30).any())

    def send_to_all(self) -> None:
        self.click(*TRACKS)
        self.push(ALL)
        self.push(SEND)
        self.desktop.wait("it to be sent", self.says_done)

    def has_keys(self) -> bool:
        return self.desktop.focus() == self.window

    def is_measuring(self) -> bool:
        return self.count(AMBER, READING) > 3000

    def drag_grip_to(self, size: tuple[int, int]) -> None:
        area = self.desktop.area(self.window)

        def move(width: int, height: int) -> None:
            self.desktop.xdotool("mousemove", area.x + width - 8, area.y + height - 8)

        def is_lit() -> bool:
            grip = area.part(area.width - 16, area.height - 16, 14, 14)
            return bool(self.desktop.matches(WHITE, grip, slack=100).any())

        move(20, 20)
        self.desktop.wait("the grip to be let go", lambda: not is_lit())
        move(area.width, area.height)
        self.desktop.wait("the grip to light", is_lit)
        self.desktop.xdotool("mousedown", 1)
        # A step within the grip shows that it has been taken hold of.
        move(area.width + 3, area.height + 3)
        self.wait_for_size((area.width + 3, area.height + 3))
        for step in range(1, 11):
            move(
                *(
                    old + (new - old) * step // 10
                    for old, new in zip((area.width, area.height), size, strict=True)
                )
            )
        self.desktop.xdotool("mouseup", 1)
        self.wait_for_size(size)
