package org.shardproof;

import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.core.domain.properties.HasOwner.Predicates.With.owner;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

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
    private static final String SDK = "org.shardproof.client";
    private static final String FILES = "org.shardproof.client.files..";
    private static final String VOLUME = "org.shardproof.client.volume..";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "core",
                "client",
                "client.objects",
                "client.volume",
                "client.files",
                "ledger",
                "blobber",
                "validator",
                "node",
                "host",
                "batch",
                "web",
                "cli"
            })
    void theRulesSeeEveryPart(String part) {
        assertThat(CLASSES.containPackage("org.shardproof." + part)).isTrue();
    }

    @Test
    void noPackagesFormACycle() {
        slices().matching("org.shardproof.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void theObjectLayerKnowsNoLayerAboveIt() {
        noClasses()
                .that()
                .resideInAPackage("org.shardproof.client.objects..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(SDK, FILES, VOLUME)
                .check(CLASSES);
    }

    @Test
    void theVolumeLayerKnowsNoLayerAboveIt() {
        noClasses()
                .that()
                .resideInAPackage(VOLUME)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(SDK, FILES)
                .check(CLASSES);
    }

    /** Those layers work with the owner's keys, which no node has. */
    @ParameterizedTest
    @ValueSource(strings = {"core", "ledger", "blobber", "validator", "node", "host", "batch", "web"})
    void noNodeUsesVolumesOrFiles(String part) {
        noClasses()
                .that()
                .resideInAPackage("org.shardproof." + part + "..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(FILES, VOLUME)
                .check(CLASSES);
    }

    @Test
    void onlyOnePackageUsesTheInternalsOfH2() {
        noClasses()
                .that()
                .resideOutsideOfPackage("org.shardproof.node.h2")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.h2..")
                .check(CLASSES);
    }

    @Test
    void theLedgersServicesAreHandedTheirRepositories() {
        noClasses()
                .that()
                .resideOutsideOfPackage("org.shardproof.ledger.wiring")
                .should()
                .callConstructorWhere(target(owner(nameMatching("org\\.shardproof\\.ledger\\..*Repository"))))
                .check(CLASSES);
    }

    @Test
    void coreAndClientImportNoContainerApi() {
        noClasses()
                .that()
                .resideInAnyPackage("org.shardproof.core..", "org.shardproof.client..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("jakarta..", "org.eclipse.persistence..", "fish.payara..", "org.glassfish..")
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
