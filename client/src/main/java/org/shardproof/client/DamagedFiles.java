package org.shardproof.client;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.shardproof.client.files.FileSearch;
import org.shardproof.client.files.ObjectVisitor;
import org.shardproof.client.files.StoredFile;
import org.shardproof.client.objects.check.Fault;
import org.shardproof.client.objects.check.Verifier;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** Goes through the files again after a check, to count those that it covered and to name those that it found damaged. */
final class DamagedFiles implements ObjectVisitor {
    private final Verifier verifier;
    private final List<Verification.Damage> named = new ArrayList<>();

    /** Damaged objects in which no file has been found, each with a directory to name in that case. */
    private final Map<RemotePath, RemotePath> unnamed = new LinkedHashMap<>();

    /** The first few damaged objects. */
    private final Map<RemotePath, List<Fault>> objects = new LinkedHashMap<>();

    /** Of the file that comes next, with the first object that has each. */
    private final Map<Fault, RemotePath> faults = new LinkedHashMap<>();

    private boolean covered = true;
    private long files;
    private long damagedFiles;

    DamagedFiles(Verifier verifier) {
        this.verifier = verifier;
    }

    /** For any object of the allocation, whether or not a file needs it. */
    void stored(ObjectRecord object) {
        List<Fault> damage = damageOf(object);
        if (!damage.isEmpty()
                && objects.size() < Verification.NAMED
                && objects.putIfAbsent(object.path(), damage) == null) {
            unnamed.put(object.path(), RemotePath.ROOT);
        }
    }

    @Override
    public void data(ObjectRecord object) {
        covered &= verifier.faultsOf(object).isPresent();
        stored(object);
        unnamed.remove(object.path());
        damageOf(object).forEach(fault -> faults.putIfAbsent(fault, object.path()));
    }

    @Override
    public void file(StoredFile file) {
        files += covered && file.linkTarget().isEmpty() ? 1 : 0;
        name(file.path(), 0);
    }

    @Override
    public void entries(RemotePath path, ObjectRecord pack) {
        stored(pack);
        unnamed.replace(pack.path(), RemotePath.ROOT, path);
    }

    @Override
    public void unreadable(TooFewShardsException cause) {
        name(cause.path(), 0);
    }

    /** Adds the files that only earlier versions have. */
    void searchHistory(VolumeReader reader) {
        FileSearch search =
                new FileSearch(objects::containsKey, objects::containsKey, false, objects.size(), Verification.NAMED);
        for (FileSearch.Found file : search.inVolume(reader)) {
            if (!file.current()) {
                file.objects().forEach(this::claim);
                name(file.path(), file.version());
            }
        }
    }

    long files() {
        return files;
    }

    /** Call it last. */
    List<Verification.Damage> list() {
        for (Map.Entry<RemotePath, RemotePath> object : new LinkedHashMap<>(unnamed).entrySet()) {
            claim(object.getKey());
            name(object.getValue(), 0);
        }
        return named;
    }

    boolean hasMore() {
        return damagedFiles >= Verification.NAMED;
    }

    private void claim(RemotePath object) {
        unnamed.remove(object);
        objects.getOrDefault(object, List.of()).forEach(fault -> faults.putIfAbsent(fault, object));
    }

    private void name(RemotePath path, long version) {
        if (!faults.isEmpty() && damagedFiles++ < Verification.NAMED) {
            faults.forEach((fault, object) -> named.add(new Verification.Damage(
                    path.text(), fault.blobber().name(), fault.slot(), fault.problem(), object.text(), version)));
        }
        faults.clear();
        covered = true;
    }

    private List<Fault> damageOf(ObjectRecord object) {
        return verifier.faultsOf(object).orElse(List.of()).stream()
                .filter(fault -> fault.problem().isDamage())
                .toList();
    }
}
