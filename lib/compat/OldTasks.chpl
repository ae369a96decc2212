/* Letting other tasks run, before 2.0. */
module OldTasks {
  inline proc chpl_task_yield() do currentTask.yieldExecution();
}
