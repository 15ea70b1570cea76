/* The VGA text screen, with the common ANSI escape sequences. */
#include "kernel.h"
#include "tty.h"

#define VIDEO_MEMORY ((volatile uint16_t *)(KERNEL_BASE + 0xB8000))
#define VIDEO_CELLS 16384
#define SCREEN_CELLS (SCREEN_ROWS * SCREEN_COLUMNS)

#define CRTC_INDEX_PORT 0x3D4
#define CRTC_DATA_PORT 0x3D5
#define CRTC_ORIGIN 0x0C
#define CRTC_CURSOR 0x0E

#define ESC 033
#define MAX_PARAMETERS 4
#define MAX_PARAMETER 9999

#define WHITE 7
#define BRIGHT 8

static int origin;		/* the cell of video memory at the top left. Scrolling just moves it */
static int row, column;		/* column reaches SCREEN_COLUMNS: the line wraps only if more follows */
static int foreground = WHITE, background;
static bool bold, reverse;

static enum { IN_TEXT, AFTER_ESC, IN_SEQUENCE } state;
static int parameters[MAX_PARAMETERS], last_parameter;

static uint16_t cell_for(uint8_t c)
{
	int ink = reverse ? background : foreground;
	int paper = reverse ? foreground : background;

	return paper << 12 | (ink | (bold ? BRIGHT : 0)) << 8 | c;
}

/* These two take positions on the screen, counted in cells from its top left. */
static void blank(int from, int to)
{
	while (from < to)
		VIDEO_MEMORY[origin + from++] = cell_for(' ');
}

static void move_cells(int to, int from, int count)
{
	memmove((void *)&VIDEO_MEMORY[origin + to], (void *)&VIDEO_MEMORY[origin + from], count * sizeof *VIDEO_MEMORY);
}

/* Within from..end, pushes everything along by some blanks, or closes it up by as many. */
static void insert_cells(int from, int end, int count)
{
	count = MIN(count, end - from);
	move_cells(from + count, from, end - from - count);
	blank(from, from + count);
}

static void delete_cells(int from, int end, int count)
{
	count = MIN(count, end - from);
	move_cells(from, from + count, end - from - count);
	blank(end - count, end);
}

static void line_feed(void)
{
	if (row < SCREEN_ROWS - 1) {
		row++;
		return;
	}
	if (origin + SCREEN_CELLS + SCREEN_COLUMNS > VIDEO_CELLS) {
		move_cells(-origin, 0, SCREEN_CELLS);
		origin = 0;
	}
	origin += SCREEN_COLUMNS;
	blank(SCREEN_CELLS - SCREEN_COLUMNS, SCREEN_CELLS);
}

static void move_to(int new_row, int new_column)
{
	row = MAX(0, MIN(new_row, SCREEN_ROWS - 1));
	column = MAX(0, MIN(new_column, SCREEN_COLUMNS - 1));
}

static int cursor(void)
{
	return row * SCREEN_COLUMNS + MIN(column, SCREEN_COLUMNS - 1);
}

/* 0 erases from the cursor to the end, 1 from the start to the cursor, 2 everything. */
static void erase_part(int part, int start, int end)
{
	blank(part == 0 ? cursor() : start, part == 1 ? cursor() + 1 : end);
}

static void set_rendition(int code)
{
	static const uint8_t vga_colour[10] = {0, 4, 2, 6, 1, 5, 3, 7, WHITE, WHITE};

	if (code == 0) {
		foreground = WHITE;
		background = 0;
		bold = reverse = false;
	} else if (code == 1 || code == 22) {
		bold = code == 1;
	} else if (code == 7 || code == 27) {
		reverse = code == 7;
	} else if (code / 10 == 3) {
		foreground = vga_colour[code % 10];
	} else if (code / 10 == 4) {
		background = code <= 47 ? vga_colour[code % 10] : 0;
	}
}

static void run_sequence(char letter)
{
	int n = MAX(parameters[0], 1);
	int line = row * SCREEN_COLUMNS;

	switch (letter) {
	case 'A': move_to(row - n, column); break;
	case 'B': move_to(row + n, column); break;
	case 'C': move_to(row, column + n); break;
	case 'D': move_to(row, column - n); break;
	case 'f':
	case 'H': move_to(parameters[0] - 1, parameters[1] - 1); break;
	case 'J': erase_part(parameters[0], 0, SCREEN_CELLS); break;
	case 'K': erase_part(parameters[0], line, line + SCREEN_COLUMNS); break;
	case 'L': insert_cells(line, SCREEN_CELLS, n * SCREEN_COLUMNS); break;
	case 'M': delete_cells(line, SCREEN_CELLS, n * SCREEN_COLUMNS); break;
	case '@': insert_cells(cursor(), line + SCREEN_COLUMNS, n); break;
	case 'P': delete_cells(cursor(), line + SCREEN_COLUMNS, n); break;
	case 'm':
		for (int i = 0; i <= last_parameter; i++)
			set_rendition(parameters[i]);
	}
}

static void put_in_sequence(uint8_t c)
{
	if (c >= '0' && c <= '9') {
		parameters[last_parameter] = MIN(parameters[last_parameter] * 10 + c - '0', MAX_PARAMETER);
	} else if (c == ';') {
		last_parameter = MIN(last_parameter + 1, MAX_PARAMETERS - 1);
		parameters[last_parameter] = 0;
	} else if (c != '?') {
		run_sequence(c);
		state = IN_TEXT;
	}
}

static void put_after_esc(uint8_t c)
{
	memset(parameters, 0, sizeof parameters);
	last_parameter = 0;
	state = c == '[' ? IN_SEQUENCE : IN_TEXT;

	/* ESC M is a line feed upwards. */
	if (c == 'M' && row == 0)
		insert_cells(0, SCREEN_CELLS, SCREEN_COLUMNS);
	else if (c == 'M')
		row--;
}

static void put_printable(uint8_t c)
{
	if (column == SCREEN_COLUMNS) {
		column = 0;
		line_feed();
	}
	VIDEO_MEMORY[origin + cursor()] = cell_for(c);
	column++;
}

/* Backspace goes back over a wrap, so that a long line can be erased. */
static void back_space(void)
{
	if (column > 0)
		column--;
	else if (row > 0)
		move_to(row - 1, SCREEN_COLUMNS - 1);
}

static void put_text(uint8_t c)
{
	switch (c) {
	case ESC:	state = AFTER_ESC; break;
	case '\r':	column = 0; break;
	case '\n':	line_feed(); break;
	case '\b':	back_space(); break;
	case '\t':	move_to(row, (column / TAB_WIDTH + 1) * TAB_WIDTH); break;
	default:
		if (c >= ' ' && c != DEL)
			put_printable(c);
	}
}

static void set_crtc(int index, int value)
{
	out_byte(CRTC_INDEX_PORT, index);
	out_byte(CRTC_DATA_PORT, value >> 8);
	out_byte(CRTC_INDEX_PORT, index + 1);
	out_byte(CRTC_DATA_PORT, value & BYTE);
}

void console_write(const char *text, size_t length)
{
	int old_origin = origin;

	for (size_t i = 0; i < length; i++) {
		if (state == IN_TEXT)
			put_text(text[i]);
		else if (state == AFTER_ESC)
			put_after_esc(text[i]);
		else
			put_in_sequence(text[i]);
	}
	if (origin != old_origin)
		set_crtc(CRTC_ORIGIN, origin);
	set_crtc(CRTC_CURSOR, origin + cursor());
}

void console_init(void)
{
	set_crtc(CRTC_ORIGIN, 0);
	blank(0, SCREEN_CELLS);
}
