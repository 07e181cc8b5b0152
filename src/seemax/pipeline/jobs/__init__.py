"""How a job gets a process of its own, without the cost of starting Python.

A rule calls `client.run_job`. That sends the job to `server`, a process that has the libraries
loaded. The server forks, and in the new process `child` calls the job's function.
"""
