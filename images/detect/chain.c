#include "images/detect/chain.h"

#include <limits.h>
#include <stdbool.h>
#include <string.h>

enum { NONE = UINT8_MAX, MOST_MOVES = 8 };

void links_clear(links_t *links, unsigned sectors)
{
    links->sectors = sectors;
    memset(links->weights, 0, sectors * sizeof *links->weights);
}

int chain_weight(const links_t *links, const uint8_t *table)
{
    int weight = 0;
    for (unsigned i = 1; i < links->sectors; i++) {
        weight += links->weights[table[i - 1]][table[i]];
    }
    return weight;
}

int chain_bound(const links_t *links)
{
    int sum = 0;
    int least = INT_MAX;
    for (unsigned from = 0; from < links->sectors; from++) {
        int best = INT_MIN;
        for (unsigned to = 0; to < links->sectors; to++) {
            best = to != from && links->weights[from][to] > best ? links->weights[from][to] : best;
        }
        sum += best;
        least = best < least ? best : least;
    }
    return sum - least;
}

static unsigned end_of_chain(const uint8_t *next, unsigned sector)
{
    while (next[sector] != NONE) {
        sector = next[sector];
    }
    return sector;
}

static void link_heaviest_first(const links_t *links, unsigned start, uint8_t *table)
{
    uint8_t next[CHAIN_MOST_SECTORS];
    bool follows[CHAIN_MOST_SECTORS] = {0};
    memset(next, NONE, sizeof next);
    follows[start] = true;
    for (unsigned made = 1; made < links->sectors; made++) {
        unsigned best_from = 0;
        unsigned best_to = 0;
        int best = INT_MIN;
        for (unsigned to = 0; to < links->sectors; to++) {
            unsigned own_end = follows[to] ? NONE : end_of_chain(next, to);
            for (unsigned from = 0; !follows[to] && from < links->sectors; from++) {
                if (next[from] == NONE && from != own_end && links->weights[from][to] > best) {
                    best = links->weights[from][to];
                    best_from = from;
                    best_to = to;
                }
            }
        }
        next[best_from] = (uint8_t)best_to;
        follows[best_to] = true;
    }
    for (unsigned i = 0, sector = start; i < links->sectors && sector != NONE; i++) {
        table[i] = (uint8_t)sector;
        sector = next[sector];
    }
}

/* A move changes the places of two stretches that lie side by side. Returns the best one's gain. */
static int best_move(const links_t *links, const uint8_t *table, uint8_t *moved)
{
    unsigned count = links->sectors;
    unsigned cuts[3] = {0};
    int best = INT_MIN;
    for (unsigned a = 1; a < count; a++) {
        const int *from_a = links->weights[table[a - 1]];
        for (unsigned b = a + 1; b < count; b++) {
            const int *from_b = links->weights[table[b - 1]];
            int so_far = from_a[table[b]] - from_a[table[a]] - from_b[table[b]];
            for (unsigned c = b + 1; c <= count; c++) {
                const int *from_c = links->weights[table[c - 1]];
                int gain = so_far + from_c[table[a]] +
                           (c < count ? from_b[table[c]] - from_c[table[c]] : 0);
                if (gain > best) {
                    best = gain;
                    memcpy(cuts, (unsigned[]){a, b, c}, sizeof cuts);
                }
            }
        }
    }
    memcpy(moved, table, count);
    memcpy(moved + cuts[0], table + cuts[1], cuts[2] - cuts[1]);
    memcpy(moved + cuts[0] + cuts[2] - cuts[1], table + cuts[0], cuts[1] - cuts[0]);
    return best;
}

void chain_sectors(const links_t *links, unsigned start, uint8_t *best, uint8_t *next_best)
{
    link_heaviest_first(links, start, best);
    for (unsigned moves = 0; best_move(links, best, next_best) > 0 && moves < MOST_MOVES; moves++) {
        memcpy(best, next_best, links->sectors);
    }
}
