# The long run that gives f*. 'sfls paper' applies it to every problem of the other files in this folder.
solver: {method: adaptive}
budget: {gap: 0.001, passes: 600, steps: 200000}
