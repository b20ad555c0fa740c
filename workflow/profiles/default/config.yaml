# A run that was killed goes on where it stopped.
rerun-incomplete: true
# An input that is written again with the same content reruns nothing. This covers a catalogue's shard.
max-checksum-file-size: 100MB
# The jobs are many, small and alike, so solving for the best order costs more than it saves.
scheduler: greedy
# The workflow holds a lock of its own, which a killed run does not leave behind.
nolock: true
