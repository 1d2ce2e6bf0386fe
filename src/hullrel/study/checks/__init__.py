"""What is wrong, doubtful or idle in a study whose every key is valid by itself."""
