package org.shardproof;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.shardproof");
    private static final List<String> ROLES = List.of("ledger", "blobber", "validator");

    @Test
    void coreAndClientImportNoContainerApi() {
        noClasses()
                .that()
                .resideInAnyPackage("org.shardproof.core..", "org.shardproof.client..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("jakarta..", "org.eclipse..", "fish.payara..", "org.glassfish..")
                .check(CLASSES);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ledger", "blobber", "validator", "node"})
    void noRoleImportsAnotherOrItsHost(String part) {
        String[] others = Stream.concat(ROLES.stream(), Stream.of("host"))
                .filter(other -> !other.equals(part))
                .map(other -> "org.shardproof." + other + "..")
                .toArray(String[]::new);

        noClasses()
                .that()
                .resideInAPackage("org.shardproof." + part + "..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(others)
                .check(CLASSES);
    }
}
