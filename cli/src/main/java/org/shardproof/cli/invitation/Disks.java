package org.shardproof.cli.invitation;

import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.HostFiles;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DurableFiles;

/** The disks that a server gets new blobbers for. A blobber's {@code data} is then a link to a folder of its name on its disk. */
public record Disks(Home home, int present, List<Path> added) {
    /** Leaves out those that the server has already, so that a command can be repeated. */
    public static Disks of(Home home, List<Path> given) {
        List<String> present =
                NetworkSettings.read(home).map(NetworkSettings::blobberNames).orElse(List.of());
        List<Path> disks = given.stream().map(Disks::checked).toList();
        require(
                Set.copyOf(disks).size() == disks.size(),
                "a --disk is given twice; each blobber needs a disk of its own");
        return new Disks(
                home,
                present.size(),
                disks.stream()
                        .filter(disk -> present.stream().noneMatch(name -> isLinked(home, name, disk)))
                        .toList());
    }

    public int blobbers() {
        return present + added.size();
    }

    /** Changes nothing. */
    public void check(NetworkSettings settings, Consumer<String> warnings) {
        require(
                settings.blobbers() >= blobbers(),
                "these disks make " + blobbers() + " blobbers, but --blobbers is " + settings.blobbers());
        Set<FileStore> stores = new HashSet<>();
        forEach(settings, (name, disk) -> {
            for (Path folder : List.of(home.nodeData(name), disk.resolve(name))) {
                require(
                        isLinked(home, name, disk) || !HostFiles.hasContent(folder),
                        folder + " is not empty, so " + name + " cannot start afresh on " + disk);
            }
            if (!stores.add(Files.getFileStore(disk))) {
                warnings.accept("Warning: " + disk + " is on the same file system as another --disk; is it mounted?");
            }
        });
    }

    public void link(NetworkSettings settings) {
        forEach(settings, (name, disk) -> {
            DurableFiles.createDirectories(disk.resolve(name));
            DurableFiles.createDirectories(home.node(name));
            Files.deleteIfExists(home.nodeData(name));
            Files.createSymbolicLink(home.nodeData(name), disk.resolve(name));
            DurableFiles.syncDirectory(home.node(name));
        });
    }

    private interface Step {
        void take(String blobber, Path disk) throws IOException;
    }

    private void forEach(NetworkSettings settings, Step step) {
        for (int at = 0; at < added.size(); at++) {
            try {
                step.take(settings.blobberNames().get(present + at), added.get(at));
            } catch (IOException e) {
                throw ShardproofException.io("use " + added.get(at), e);
            }
        }
    }

    private static Path checked(Path disk) {
        require(
                !disk.toString().isEmpty() && Files.isDirectory(disk),
                "--disk '" + disk + "' is not a directory; mount the disk there first");
        require(Files.isWritable(disk), "this user cannot write to --disk " + disk + "; change its owner with chown");
        try {
            return disk.toRealPath();
        } catch (IOException e) {
            throw ShardproofException.io("use " + disk, e);
        }
    }

    private static boolean isLinked(Home home, String name, Path disk) {
        try {
            return Files.readSymbolicLink(home.nodeData(name)).equals(disk.resolve(name));
        } catch (IOException notALink) {
            return false;
        }
    }

    private static void require(boolean condition, String problem) {
        ShardproofException.require(condition, ErrorCode.INVALID_PARAMETERS, problem);
    }
}
