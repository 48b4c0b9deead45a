<?xml version="1.0" encoding="UTF-8"?>
<description xmlns="http://openoffice.org/extensions/description/2006"
             xmlns:l="http://libreoffice.org/extensions/description/2011"
             xmlns:d="http://openoffice.org/extensions/description/2006"
             xmlns:xlink="http://www.w3.org/1999/xlink">
  <identifier value="org.atplanner"/>
  <version value="@VERSION@"/>
  <platform value="all"/>
  <dependencies>
    <l:LibreOffice-minimal-version value="7.4" d:name="LibreOffice 7.4"/>
  </dependencies>
  <registration>
    <simple-license accept-by="admin" suppress-on-update="true" suppress-if-required="true">
      <license-text xlink:href="LICENSE" lang="en"/>
    </simple-license>
  </registration>
  <extension-description>
    <src xlink:href="description/en.txt" lang="en"/>
    <src xlink:href="description/es.txt" lang="es"/>
    <src xlink:href="description/ca.txt" lang="ca"/>
  </extension-description>
  <display-name>
    <name lang="en">AT Planner</name>
  </display-name>
  <icon>
    <default xlink:href="icons/logo.svg"/>
  </icon>
</description>
