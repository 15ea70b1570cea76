/* What the shell remembers: variables, functions, arguments and options. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include "sh.h"

#define OPTION_LETTERS "cefisux"

/* New ones go to the end. Those that last for one command go to the front, where they hide the others. */
struct variable *variables;
struct arguments arguments;
const char *script_name;
pid_t shell_pid;

static char options[sizeof OPTION_LETTERS];

size_t name_length(const char *text)
{
	size_t length = 0;

	while (isalpha(text[length]) || text[length] == '_' || (length > 0 && isdigit(text[length])))
		length++;
	return length;
}

bool is_name(const char *text)
{
	return *text && !text[name_length(text)];
}

bool is_assignment(const char *word)
{
	return *word != '=' && word[name_length(word)] == '=';
}

static struct variable **link_to(const char *name)
{
	struct variable **link = &variables;

	while (*link && ((*link)->name[0] != name[0] || strcmp((*link)->name, name) != 0))
		link = &(*link)->next;
	return link;
}

static struct variable *insert(struct variable **link, const char *name)
{
	struct variable *variable = malloc(sizeof *variable + strlen(name) + 1);

	if (!variable) {
		fail("out of memory");
		exit(STATUS_ERROR);
	}
	*variable = (struct variable){ .name = strcpy((char *)(variable + 1), name), .next = *link };
	return *link = variable;
}

struct variable *find_variable(const char *name)
{
	return *link_to(name);
}

struct variable *make_variable(const char *name)
{
	struct variable **link = link_to(name);
	return *link ? *link : insert(link, name);
}

const char *get_variable(const char *name)
{
	struct variable *variable = find_variable(name);
	return variable ? variable->value : NULL;
}

static void set_value(struct variable *variable, const char *value)
{
	char *stored = value ? strdup(value) : NULL;

	if (value && !stored) {
		fail("out of memory");
		return;
	}
	free(variable->value);
	variable->value = stored;
}

void set_variable(const char *name, const char *value)
{
	if (flow != FLOW_ABORT)
		set_value(make_variable(name), value);
}

/* Takes "name=value", with the value already expanded. */
struct variable *assign(const char *assignment, bool temporary)
{
	size_t length = name_length(assignment);
	const char *name = copy(assignment, length);
	struct variable *variable = temporary ? insert(&variables, name) : make_variable(name);

	variable->exported |= temporary;
	set_value(variable, assignment + length + 1);
	return variable;
}

void drop_temporaries(int count)
{
	while (count-- > 0) {
		struct variable *dropped = variables;

		variables = dropped->next;
		free(dropped->value);
		free(dropped);
	}
}

char **environment(void)
{
	struct list entries = { 0 };

	for (struct variable *variable = variables; variable; variable = variable->next) {
		struct text entry = { 0 };

		if (!variable->exported || !variable->value || find_variable(variable->name) != variable)
			continue;
		text_add(&entry, variable->name, strlen(variable->name));
		text_put(&entry, '=');
		text_add(&entry, variable->value, strlen(variable->value));
		list_add(&entries, text_string(&entry));
	}
	return entries.items;
}

/* Copies the pointers and their strings into one block. */
void set_arguments(char **items)
{
	size_t count = 0, size = 0;

	for (; items[count]; count++)
		size += sizeof *items + strlen(items[count]) + 1;
	char **block = malloc(size);
	if (!block) {
		fail("out of memory");
		return;
	}
	char *next = (char *)&block[count];
	for (size_t i = 0; i < count; next += strlen(next) + 1, i++)
		block[i] = strcpy(next, items[i]);
	free(arguments.storage);
	arguments = (struct arguments){ block, count, block };
}

static const char *decimal(int number)
{
	char digits[sizeof "-2147483648"];
	return copy(digits, snprintf(digits, sizeof digits, "%d", number));
}

/* A variable, an argument or one of the special signs. Null if it is not set. */
const char *get_parameter(const char *name)
{
	if (isdigit(*name)) {
		int position = atoi(name);
		return position == 0 ? script_name : position <= arguments.count ? arguments.items[position - 1] : NULL;
	}
	switch (*name) {
	case '?': return decimal(last_status);
	case '$': return decimal(shell_pid);
	case '#': return decimal(arguments.count);
	case '!': return last_background ? decimal(last_background) : NULL;
	case '-': return options;
	case '@':
	case '*': return arguments.count > 0 ? arguments.items[0] : NULL;	/* enough to tell if they are set */
	default: return get_variable(name);
	}
}

bool option(char letter)
{
	return strchr(options, letter);
}

bool set_option(char letter, bool on)
{
	char *place = strchr(options, letter);

	if (!strchr(OPTION_LETTERS, letter))
		return false;
	if (on && !place)
		options[strlen(options)] = letter;
	else if (!on && place)
		memmove(place, place + 1, strlen(place));
	return true;
}
