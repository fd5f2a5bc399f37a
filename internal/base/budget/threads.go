package budget

// Threads runs a step that can use several threads, and tells it how many it may.
type Threads func(step func(threads int))
