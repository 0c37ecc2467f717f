import tarfile


def pack(archive, root, paths, private=()):
    """Without the names of owners. No file may hold any of the `private` texts."""
    def anonymous(entry):
        entry.uid = entry.gid = 0
        entry.uname = entry.gname = ""
        return entry

    with tarfile.open(archive, "w:xz") as tar:
        for path in sorted(paths):
            for text in private if path.is_file() else ():
                assert text.encode() not in path.read_bytes(), f"{path} holds {text}"
            tar.add(path, path.relative_to(root), recursive=False, filter=anonymous)
