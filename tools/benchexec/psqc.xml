<?xml version="1.0"?>
<!DOCTYPE benchmark PUBLIC "+//IDN sosy-lab.org//DTD BenchExec benchmark 2.3//EN" "https://www.sosy-lab.org/benchexec/benchmark-2.3.dtd">
<!-- Runs every task under sv-benchmarks, a folder or a link beside this file. -->
<benchmark tool=".psqc" timelimit="900 s" memlimit="15 GB" cpuCores="1">

  <rundefinition name="unreach-call">
    <tasks name="unreach-call">
      <include>sv-benchmarks/c/*/*.yml</include>
      <propertyfile>sv-benchmarks/c/properties/unreach-call.prp</propertyfile>
    </tasks>
  </rundefinition>

  <rundefinition name="no-overflow">
    <tasks name="no-overflow">
      <include>sv-benchmarks/c/*/*.yml</include>
      <propertyfile>sv-benchmarks/c/properties/no-overflow.prp</propertyfile>
    </tasks>
  </rundefinition>

  <rundefinition name="termination">
    <tasks name="termination">
      <include>sv-benchmarks/c/*/*.yml</include>
      <propertyfile>sv-benchmarks/c/properties/termination.prp</propertyfile>
    </tasks>
  </rundefinition>

  <rundefinition name="valid-memsafety">
    <tasks name="valid-memsafety">
      <include>sv-benchmarks/c/*/*.yml</include>
      <propertyfile>sv-benchmarks/c/properties/valid-memsafety.prp</propertyfile>
    </tasks>
  </rundefinition>

  <rundefinition name="assert">
    <tasks name="assert">
      <include>sv-benchmarks/java/*/*.yml</include>
      <propertyfile>sv-benchmarks/java/properties/assert_java.prp</propertyfile>
    </tasks>
  </rundefinition>
</benchmark>
