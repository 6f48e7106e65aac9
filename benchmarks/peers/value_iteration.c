/* Discrete value iteration for the growth model with log utility and full depreciation, by the
   algorithm of Aruoba and Fernandez-Villaverde (2015): the search for next capital starts at the
   last state's choice (monotone) and stops when the objective first falls (concave).

   Standard input: nodes, shocks, alpha, beta; then the grid, the productivities and their
   transition matrix. Standard output: the seconds taken, then each state's chosen node. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define TOLERANCE 1e-7

static double *numbers(int count) {
    double *values = malloc(count * sizeof *values);
    for (int i = 0; i < count; i++)
        if (scanf("%lf", values + i) != 1) exit(1);
    return values;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(void) {
    const double *sizes = numbers(4);
    const int nodes = sizes[0], shocks = sizes[1], states = nodes * shocks;
    const double alpha = sizes[2], beta = sizes[3];
    const double *grid = numbers(nodes), *level = numbers(shocks), *odds = numbers(shocks * shocks);

    const double started = now();
    double *output = malloc(states * sizeof *output), *later = malloc(states * sizeof *later);
    double *value = calloc(states, sizeof *value);
    int *choice = malloc(states * sizeof *choice);
    for (int z = 0; z < shocks; z++)
        for (int k = 0; k < nodes; k++) output[z * nodes + k] = level[z] * pow(grid[k], alpha);

    for (double change = 1; change > TOLERANCE;) {
        for (int z = 0; z < shocks; z++) {
            double *mean = later + z * nodes;
            for (int k = 0; k < nodes; k++) mean[k] = 0;
            for (int next = 0; next < shocks; next++)
                for (int k = 0; k < nodes; k++)
                    mean[k] += beta * odds[z * shocks + next] * value[next * nodes + k];
        }
        change = 0;
        for (int z = 0; z < shocks; z++) {
            int from = 0;
            for (int state = z * nodes; state < (z + 1) * nodes; state++) {
                double best = -INFINITY;
                for (int next = from; next < nodes; next++) {
                    double total = (1 - beta) * log(output[state] - grid[next]) + later[z * nodes + next];
                    if (!(total > best)) break;
                    best = total;
                    from = next;
                }
                if (fabs(best - value[state]) > change) change = fabs(best - value[state]);
                value[state] = best;
                choice[state] = from;
            }
        }
    }
    printf("%.9f\n", now() - started);
    for (int state = 0; state < states; state++) printf("%d\n", choice[state]);
    return 0;
}
