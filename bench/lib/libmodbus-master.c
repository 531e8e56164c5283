/* Polls with libmodbus, at its default settings, until it is stopped.
 *
 * Usage: libmodbus-master PORT BAUD UNIT ADDRESS:COUNT...
 * Prints [address, word...] whenever a read returns something new.
 */
#include <errno.h>
#include <modbus/modbus.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct { int address, count; bool answered; uint16_t last[MODBUS_MAX_READ_REGISTERS]; } span;

static void poll_once(modbus_t *master, span *read) {
    uint16_t words[MODBUS_MAX_READ_REGISTERS] = {0};
    int count = modbus_read_registers(master, read->address, read->count, words);
    if (count < 0 || (read->answered && !memcmp(words, read->last, sizeof words))) return;
    read->answered = true;
    memcpy(read->last, words, sizeof words);
    printf("[%d", read->address);
    for (int i = 0; i < count; i++) printf(",%u", words[i]);
    puts("]");
    fflush(stdout);
}

int main(int argc, char **argv) {
    if (argc < 5) return 2;
    modbus_t *master = modbus_new_rtu(argv[1], atoi(argv[2]), 'N', 8, 1);
    if (!master || modbus_set_slave(master, atoi(argv[3])) || modbus_connect(master)) {
        fprintf(stderr, "%s: %s\n", argv[1], modbus_strerror(errno));
        return 1;
    }
    int length = argc - 4;
    span *plan = calloc(length, sizeof *plan);
    for (int i = 0; i < length; i++)
        if (sscanf(argv[4 + i], "%d:%d", &plan[i].address, &plan[i].count) != 2) return 2;
    for (int i = 0;; i = (i + 1) % length) poll_once(master, &plan[i]);
}
