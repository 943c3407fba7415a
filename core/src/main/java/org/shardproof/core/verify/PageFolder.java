package org.shardproof.core.verify;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DurableFiles;

/** Pages as the files of a folder, which is made for the first. */
public record PageFolder(Path folder) implements PageStore {
    @Override
    public List<Hash> list() {
        if (!Files.isDirectory(folder)) {
            return List.of();
        }
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> String.valueOf(file.getFileName()))
                    .filter(Hashes::isHash)
                    .sorted()
                    .map(Hash::new)
                    .toList();
        } catch (IOException e) {
            throw ShardproofException.io("list the record of checks", e);
        }
    }

    @Override
    public byte[] read(Hash name) {
        try {
            return Files.readAllBytes(file(name));
        } catch (NoSuchFileException e) {
            throw new ShardproofException(ErrorCode.NOT_FOUND, "the record of checks has no such page", e);
        } catch (IOException e) {
            throw ShardproofException.io("read the record of checks", e);
        }
    }

    @Override
    public void add(byte[] page) {
        try {
            DurableFiles.write(file(PageStore.nameOf(page)), page);
        } catch (IOException e) {
            throw ShardproofException.io("write the record of checks", e);
        }
    }

    @Override
    public void remove(List<Hash> names) {
        try {
            for (Hash name : names) {
                Files.deleteIfExists(file(name));
            }
        } catch (IOException e) {
            throw ShardproofException.io("remove a page of the record of checks", e);
        }
    }

    public long sizeOf(Hash name) {
        try {
            return Files.size(file(name));
        } catch (IOException e) {
            throw ShardproofException.io("measure the record of checks", e);
        }
    }

    private Path file(Hash name) {
        ShardproofException.require(
                name.isWellFormed(), ErrorCode.INVALID_PARAMETERS, "a page is named by its SHA-256");
        return folder.resolve(name.hex());
    }
}
