"""What the loads do to the raft, under each of the code's combinations."""
